"""Read by `gunicorn app:server`. Options on the command line, such as --bind, take precedence."""

from clusterepi.web.server.gunicorn_config import options

globals().update(options())

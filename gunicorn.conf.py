"""Read by `gunicorn app:server`. Options on the command line, such as --bind, take precedence."""

from clusterepi.web.jobs.process import prepare_early

prepare_early()  # Before the slow imports, so that the engine loads on another core meanwhile.

from clusterepi.web.gunicorn_config import options  # noqa: E402

globals().update(options())

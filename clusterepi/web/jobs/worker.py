"""A Celery worker: `python -m clusterepi.web.jobs.worker`, followed by any options of `celery worker`."""

import sys

from clusterepi.errors import InputError
from clusterepi.settings import settings
from clusterepi.web.jobs.setup import remote_manager


def main() -> None:
    try:
        if not (url := settings().redis_url):
            raise InputError("A worker needs a queue. Set CLUSTEREPI_REDIS_URL, as for the web server.")
        celery = remote_manager(url).celery
    except InputError as error:
        sys.exit(str(error))
    celery.worker_main(["worker", "--loglevel=INFO", *sys.argv[1:]])


if __name__ == "__main__":
    main()

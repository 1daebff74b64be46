"""A Celery worker: `python -m clusterepi.web.jobs.worker`, followed by any options of `celery worker`."""

import sys

from clusterepi.errors import InputError
from clusterepi.settings import settings
from clusterepi.web.jobs.process import prepare
from clusterepi.web.jobs.setup import remote_manager
from clusterepi.web.jobs.supervisor import stopping


def main() -> None:
    try:
        if not (url := settings().redis_url):
            raise InputError("A worker needs a queue. Set CLUSTEREPI_REDIS_URL, as for the web server.")
        celery = remote_manager(url).celery
    except InputError as error:
        sys.exit(str(error))
    from celery.signals import worker_shutting_down

    # Celery would wait for the jobs under way, which can take longer than whoever stops it will.
    worker_shutting_down.connect(lambda **details: stopping.set(), weak=False)
    prepare()
    celery.worker_main(["worker", "--loglevel=INFO", "--without-mingle", "--without-gossip", *sys.argv[1:]])


if __name__ == "__main__":
    main()

"""The same jobs on Celery workers. Redis carries the queue and each run's status."""

import json
import logging
from collections.abc import Callable
from typing import Any

import redis
from celery import Celery, bootsteps
from dash import CeleryManager
from kombu.exceptions import OperationalError

from clusterepi.settings import settings
from clusterepi.web.jobs import messages, work
from clusterepi.web.jobs.board import KEPT_SECONDS, Board
from clusterepi.web.jobs.manager import SharedRuns
from clusterepi.web.jobs.supervisor import supervise

log = logging.getLogger(__name__)

QUEUE = "clusterepi-v1"
HEARTBEAT = f"{QUEUE}:worker"
TIMEOUTS: dict[str, Any] = {"socket_timeout": 3, "socket_connect_timeout": 3}


class RemoteManager(SharedRuns, CeleryManager):
    """Each run is supervised by a thread of the Celery worker that takes it."""

    def __init__(self, url: str) -> None:
        self.board = Board()
        self._redis = redis.Redis.from_url(url, **TIMEOUTS)
        self.celery = _celery_app(url)
        self.celery.steps["consumer"].add(_heartbeat(self._redis))

        def compute(run: str, order: dict) -> None:
            supervise(self, run, work.compute, order)

        self._task = self.celery.task(name="clusterepi.compute", shared=False, lazy=False)(compute)
        super().__init__(self.celery)

    def read(self, run: str) -> dict | None:
        text: Any = self._redis.get(f"{QUEUE}:{run}")
        return None if text is None else json.loads(text)

    def write(self, run: str, status: dict | None) -> None:
        if status is None:
            self._redis.delete(f"{QUEUE}:{run}")
        else:
            self._redis.set(f"{QUEUE}:{run}", json.dumps(status), ex=KEPT_SECONDS)

    def make_job_fn(self, fn: Callable[..., dict], progress: Any, key: Any = None) -> Any:
        return self._task

    def launch(self, run: str, job_fn: Any, order: dict) -> None:
        # Celery logs a task's arguments unless told otherwise, and they hold the link to an upload.
        job_fn.apply_async((run, order), argsrepr=run[-8:])

    def why_unclaimed(self, run: str) -> str | None:
        if not self._redis.exists(HEARTBEAT):
            return messages.NO_WORKER
        if self._redis.llen(QUEUE):
            return None
        # A worker has taken it. If that was a while ago, it died before it could say so.
        now, _ = self._redis.time()
        self._redis.set(f"{QUEUE}:{run}:taken", now, nx=True, ex=KEPT_SECONDS)
        taken: Any = self._redis.get(f"{QUEUE}:{run}:taken")
        return messages.INTERRUPTED if now - int(taken) > settings().worker_wait_seconds + 1 else None

    def explain(self, error: Exception) -> dict:
        if isinstance(error, redis.RedisError | OperationalError):
            log.error("Redis cannot be reached: %s", error)
            return messages.failure(messages.NO_REDIS)
        return super().explain(error)


def _celery_app(url: str) -> Celery:
    celery = Celery("clusterepi", broker=url, backend=url)
    celery.conf.update(
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
        broker_transport_options={**TIMEOUTS, "max_retries": 1, "interval_start": 0},
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        # Threads only supervise: each job still gets a process of its own.
        worker_pool="threads",
        worker_concurrency=settings().max_jobs,
        # A busy worker must not hold jobs that an idle one could take. Late acknowledgements would do
        # that too, but one that fails while Redis is down leaves the worker full for ever.
        worker_disable_prefetch=True,
        worker_enable_remote_control=False,
        worker_redirect_stdouts=False,
    )
    return celery


def _heartbeat(client: redis.Redis) -> type:
    def beat() -> None:
        try:
            client.set(HEARTBEAT, 1, ex=4)
        except redis.RedisError as error:
            log.warning("Redis cannot be reached: %s", error)

    class Heartbeat(bootsteps.StartStopStep):
        """Tells the web tier that a worker is there. It starts anew whenever Celery reconnects."""

        requires = ("celery.worker.consumer.tasks:Tasks",)
        timers: tuple = ()

        def start(self, consumer: Any) -> None:
            beat()
            # A thread that finishes does not wake Celery's loop, which would idle for up to a second.
            wake = consumer.timer.call_repeatedly(0.02, lambda: None)
            self.timers = (consumer.timer.call_repeatedly(1, beat), wake)

        def stop(self, consumer: Any) -> None:
            for timer in self.timers:
                timer.cancel()

    return Heartbeat

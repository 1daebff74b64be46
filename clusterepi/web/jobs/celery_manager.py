"""The same jobs on Celery workers. Redis carries the queue and each run's status."""

import json
import logging
import secrets
import ssl
import time
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import redis
from celery import Celery, bootsteps
from dash import CeleryManager
from kombu.exceptions import OperationalError

from clusterepi.errors import InputError
from clusterepi.settings import settings
from clusterepi.web.jobs import messages
from clusterepi.web.jobs.board import KEPT_SECONDS
from clusterepi.web.jobs.manager import RunsForDash
from clusterepi.web.jobs.supervisor import supervise

log = logging.getLogger(__name__)

QUEUE = "clusterepi-v1"
HEARTBEAT = f"{QUEUE}:places"  # Each of the workers' places, and when it was last heard of.
HEARTBEAT_SECONDS = 4
TIMEOUTS: dict[str, Any] = {"socket_timeout": 3, "socket_connect_timeout": 3}


class RemoteManager(RunsForDash, CeleryManager):
    """Each run is supervised by a thread of the Celery worker that takes it."""

    def __init__(self, url: str) -> None:
        url, tls = _tls_options(url)
        self._redis = redis.Redis.from_url(url, **TIMEOUTS, **tls)
        self.celery = _celery_app(url, tls)
        self.celery.steps["consumer"].add(_heartbeat(self._redis))

        def compute(run: str, order: dict) -> None:
            supervise(self, run, order)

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

    def launch(self, run: str, order: dict) -> None:
        if self.board.is_long(run):
            self._redis.set(f"{QUEUE}:{run}:held", json.dumps(order), ex=KEPT_SECONDS)
            self.attend(run)
        else:
            self._send(run, order)

    def attend(self, run: str) -> None:
        """Celery's queue has one lane, so a long run is held back until it would leave a place free."""
        if not self.board.is_long(run):
            return
        held = f"{QUEUE}:{run}:held"
        order: Any = self._redis.get(held)
        if order is None:
            return
        places = max(1, self._places() - 1)
        if not self.excess(self.board.ahead(run), places) and self._redis.delete(held):
            self._send(run, json.loads(order))

    def _send(self, run: str, order: dict) -> None:
        # Celery logs a task's arguments unless told otherwise, and they hold the link to an upload.
        self._task.apply_async((run, order), argsrepr=run[-8:])

    def _places(self) -> Any:
        return self._redis.zcount(HEARTBEAT, time.time() - HEARTBEAT_SECONDS, "+inf")

    def why_unclaimed(self, run: str) -> str | None:
        if not self._places():
            return messages.NO_WORKER
        if self._redis.exists(f"{QUEUE}:{run}:held"):
            return None if self.board.is_wanted(run) else messages.ABANDONED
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


def _tls_options(url: str) -> tuple[str, dict[str, Any]]:
    """The URL without them, and the options themselves: each library spells them its own way in a URL."""
    if not url.startswith("rediss:"):
        return url, {}
    given = dict(parse_qsl(urlsplit(url).query))
    if given.pop("ssl_cert_reqs", "required").lower().removeprefix("cert_") != "required":
        raise InputError(
            "CLUSTEREPI_REDIS_URL: the certificate is always verified. To trust an authority of your own, "
            "end the URL with ?ssl_ca_certs=/path/to/ca.pem instead."
        )
    if unknown := sorted(given.keys() - {"ssl_ca_certs", "ssl_certfile", "ssl_keyfile"}):
        raise InputError(
            f"CLUSTEREPI_REDIS_URL takes ssl_ca_certs, ssl_certfile and ssl_keyfile, and not {unknown[0]}."
        )
    return url.partition("?")[0], {**given, "ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}


def _celery_app(url: str, tls: dict[str, Any]) -> Celery:
    celery = Celery("clusterepi", broker=url, backend=url)
    celery.conf.update(
        broker_use_ssl=tls or None,
        redis_backend_use_ssl=tls or None,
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
    places = [secrets.token_hex(8) for _ in range(settings().max_jobs)]

    def beat() -> None:
        try:
            client.zadd(HEARTBEAT, dict.fromkeys(places, time.time()))
            client.expire(HEARTBEAT, HEARTBEAT_SECONDS)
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

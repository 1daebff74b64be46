"""Serving the dashboard: with gunicorn where it runs, and with Werkzeug's threaded server elsewhere."""

import signal
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from clusterepi.errors import InputError
from clusterepi.settings import settings
from clusterepi.web.jobs.process import prepare_early
from clusterepi.web.log import start_logging


def serve(host: str = "127.0.0.1", port: int = 8050, factory: Callable[[], Any] | None = None) -> None:
    """Serve until interrupted."""
    start_logging()
    _check_address(host, port)
    prepare_early()
    # Only now, so that the engine loads on another core meanwhile.
    from clusterepi.web.app import create_app
    from clusterepi.web.gunicorn_config import options
    from clusterepi.web.server.proxy import url_prefix

    _check_home_and_queue()
    create = factory or create_app
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    print(f"clusterepi is at http://{address}{url_prefix()} (Ctrl-C stops it)", file=sys.stderr, flush=True)
    try:
        from gunicorn.app.base import BaseApplication
    except ImportError:  # On Windows it is absent, or fails for want of fcntl.
        _serve_with_werkzeug(host, port, create)
        return

    class Gunicorn(BaseApplication):
        def load_config(self) -> None:
            for name, value in {**options(), "bind": address, "loglevel": "warning"}.items():
                if name in self.cfg.settings:
                    self.cfg.set(name, value)

        def load(self) -> Any:
            return create().server

    Gunicorn().run()


def _check_home_and_queue() -> None:
    """Fail with one message now, rather than with a traceback from each worker."""
    from clusterepi.web.jobs.setup import remote_manager
    from clusterepi.web.server.access import secret_key

    secret_key()
    if url := settings().redis_url:
        remote_manager(url)


def _check_address(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        reason = str(getattr(error, "strerror", error)).partition(" (")[0]
        raise InputError(
            f"Cannot listen on {host}:{port}: {reason}. Choose another --port or --host."
        ) from None


def _serve_with_werkzeug(host: str, port: int, factory: Callable[[], Any]) -> None:
    from werkzeug.serving import WSGIRequestHandler, make_server

    from clusterepi.web.jobs.setup import start_services
    from clusterepi.web.jobs.supervisor import stopping
    from clusterepi.web.server.access import warn_if_open

    class QuietHandler(WSGIRequestHandler):
        def log_request(self, *details: Any) -> None:
            """The app keeps its own log, without the addresses."""

    warn_if_open(host)
    server = make_server(host, port, factory().server, threaded=True, request_handler=QuietHandler)
    start_services()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        server.serve_forever()
    stopping.set()

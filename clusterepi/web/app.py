"""The app factory. A process creates one app."""

import re
from pathlib import Path
from typing import Any

import flask
from dash import Dash

from clusterepi.web.jobs.routes import add_job_routes
from clusterepi.web.jobs.setup import job_manager
from clusterepi.web.log import start_logging
from clusterepi.web.server.access import guard, secret_key
from clusterepi.web.server.compression import compress_responses
from clusterepi.web.server.headers import add_headers
from clusterepi.web.server.logs import log_requests
from clusterepi.web.server.owner import remember_owners
from clusterepi.web.server.proxy import accept_proxy, url_prefix
from clusterepi.web.server.routes import add_routes

MAX_REQUEST_BYTES = 4_000_000  # For every route but the upload.


class _App(Dash):
    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        """Without Dash's polyfill, which no browser that runs the pages needs, and which slows them all."""
        scripts = re.sub(r"<script src=\S*/polyfill@\S*></script>", "", parts["scripts"])
        return super().interpolate_index(**{**parts, "scripts": scripts})


def create_app() -> Dash:
    app = bare_app(use_pages=True)
    from clusterepi.web.frame import shell  # It may import pages, which can register only once an app exists.

    shell.install(app)
    return app


def bare_app(use_pages: bool = False) -> Dash:
    """The server, its guards and its job manager, with no layout.

    Add routes to `app.server` without the URL prefix, and link to them with `dash.get_relative_path`.
    """
    start_logging()
    server: Any = flask.Flask(__name__, static_folder=None)
    server.config.update(SECRET_KEY=secret_key(), MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES)
    manager: Any = job_manager()
    prefix = url_prefix()
    app = _App(
        __name__,
        server=server,
        use_pages=use_pages,
        pages_folder=str(_web_files() / "pages") if use_pages else "",
        assets_folder=str(_web_files() / "assets"),
        requests_pathname_prefix=None if prefix == "/" else prefix,
        title="clusterepi",
        update_title=None,
        include_pages_meta=False,  # It would copy the address into the page.
        suppress_callback_exceptions=True,
        background_callback_manager=manager,
        add_log_handler=False,
        shared_storage=None,
        enable_mcp=False,
    )
    add_routes(server)
    server.extensions["runs"] = manager
    add_job_routes(server, manager)
    cookie_path = app.config.requests_pathname_prefix.rstrip("/") or "/"
    guard(server, cookie_path)
    log_requests(server)
    compress_responses(server)  # Flask calls these in reverse, so the others see the plain text.
    add_headers(server)
    remember_owners(server, cookie_path)
    accept_proxy(server, prefix)
    return app


def load_pages() -> None:
    """Register the pages with no server, for the command that writes a report."""
    files = _web_files()
    Dash(__name__, use_pages=True, pages_folder=str(files / "pages"), assets_folder=str(files / "assets"))


def _web_files() -> Path:
    """The folder of pages/ and assets/: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "_web" if (package / "_web" / "assets").is_dir() else package.parent

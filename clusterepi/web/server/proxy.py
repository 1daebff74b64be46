"""Serving behind a reverse proxy."""

from typing import Any

from flask import Flask
from werkzeug.middleware.proxy_fix import ProxyFix

from clusterepi.settings import settings


def url_prefix() -> str:
    """Where browsers see the app, with a slash at each end."""
    return "/" + "".join(f"{part}/" for part in settings().url_prefix.split("/") if part)


def accept_proxy(server: Flask, prefix: str) -> None:
    """Answer with or without the prefix, so that a proxy may keep it or strip it."""
    inner: Any = server.wsgi_app
    if count := settings().proxies:
        inner = ProxyFix(inner, x_for=count, x_proto=1, x_host=1)

    def strip_prefix(environ: dict, start_response: Any) -> Any:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(prefix):
            environ["PATH_INFO"] = "/" + path[len(prefix) :]
        return inner(environ, start_response)

    server.wsgi_app = strip_prefix  # type: ignore[method-assign]

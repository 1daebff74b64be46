"""The HTTP side of the app: access, headers, uploads, health and logs."""

from clusterepi.web.server.owner import current_owner, owns

__all__ = ["current_owner", "owns"]

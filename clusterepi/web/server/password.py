"""Checking the password, slowly for an address that keeps guessing.

Many people can share an address, so nobody is ever banned. Attempts from there only take turns, and a
browser that has given the password before carries a cookie that spares it the wait.
"""

import hmac
import ipaddress
import secrets
import threading
import time

from flask import Flask, Response, after_this_request, request

from clusterepi.storage.files import digest
from clusterepi.web.server.owner import set_private_cookie
from clusterepi.web.server.waiting import WaitingRoom

COOKIE = "clusterepi_known"
FREE_GUESSES = 5
SECONDS_A_GUESS = 2
REMEMBERED_ADDRESSES = 10_000


class Password:
    def __init__(self, server: Flask, password: str, cookie_path: str) -> None:
        self._digest, self._cookie_path = digest(password), cookie_path
        self._token = hmac.new(str(server.secret_key).encode(), self._digest.encode(), "sha256").hexdigest()
        self._clear_at: dict[str, float] = {}  # When each address's wrong guesses stop counting.
        self._lock = threading.Lock()
        self._room = WaitingRoom(1 / 4)

    def refusal(self) -> Response | None:
        if not request.authorization:
            return _challenge()
        is_right = secrets.compare_digest(digest(request.authorization.password or ""), self._digest)
        if secrets.compare_digest(digest(request.cookies.get(COOKIE, "")), digest(self._token)):
            return None if is_right else _challenge()
        if not self._take_turn(is_right):
            later = {"Retry-After": str(SECONDS_A_GUESS), "Refresh": str(SECONDS_A_GUESS)}
            text = "Too many wrong passwords have come from this address. Try again in a moment.\n"
            return Response(text, 429, later, mimetype="text/plain")
        if not is_right:
            return _challenge()
        after_this_request(
            lambda response: set_private_cookie(response, COOKIE, self._token, self._cookie_path)
        )
        return None

    def _take_turn(self, is_right: bool) -> bool:
        """Right and wrong wait alike, or the wait would tell them apart. False if too many are waiting."""
        address = _network_of(request.remote_addr or "")
        with self._room.seat() as seated:
            with self._lock:
                now = time.monotonic()
                clear_at = max(self._clear_at.get(address, now), now)
                wait = clear_at - now - (FREE_GUESSES - 1) * SECONDS_A_GUESS
                if wait > 0 and not seated:
                    return False
                if not is_right:
                    self._clear_at.pop(address, None)  # It moves to the end, so the oldest is first.
                    self._clear_at[address] = clear_at + SECONDS_A_GUESS
                if len(self._clear_at) > REMEMBERED_ADDRESSES:
                    del self._clear_at[next(iter(self._clear_at))]
            time.sleep(max(wait, 0))
        return True


def _network_of(address: str) -> str:
    """One IPv6 subscriber has a whole /64."""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or int(parsed) >> 64)


def _challenge() -> Response:
    basic = {"WWW-Authenticate": 'Basic realm="clusterepi", charset="UTF-8"'}
    return Response(
        "This server needs its password. Any user name will do.\n", 401, basic, mimetype="text/plain"
    )

"""Lets one thread stop a solve that another is running."""

from __future__ import annotations

import threading
from collections.abc import Callable


class Cancelled(Exception):
    pass


class _Signal:
    """A request that holds once it is made."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._actions: list[Callable[[], None]] = []
        self.is_requested = False

    def request(self) -> None:
        with self._lock:
            self.is_requested = True
            actions, self._actions = self._actions, []
        for action in actions:
            action()

    def on_request(self, action: Callable[[], None]) -> None:
        with self._lock:
            self._actions.append(action)
        if self.is_requested:
            self.request()


class Cancellation(_Signal):
    """`stop` is the milder request, to end a search or a policy's training, and keep what it has found."""

    def __init__(self) -> None:
        super().__init__()
        self.stop = _Signal()

    def raise_if_requested(self) -> None:
        if self.is_requested:
            raise Cancelled

"""Remembers where the solver ended, so that a model of the same shape can start from there."""

from __future__ import annotations

import hashlib
import threading
from collections import OrderedDict
from dataclasses import replace

from tulipa_desktop.solver.highs.messages import Basis, Request

_MOST_BYTES = 200_000_000
_MOST_MODELS = 16


class BasisCache:
    """A start changes how long a solve takes, and never its optimum. Threads may share one of these."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._by_shape: OrderedDict[bytes, list[Basis | None]] = OrderedDict()

    def started(self, requests: list[Request]) -> list[Request]:
        with self._lock:
            bases = self._by_shape.get(_shape_of(requests)) or [None] * len(requests)
        return [replace(each, basis=basis) for each, basis in zip(requests, bases, strict=True)]

    def keep(self, requests: list[Request], bases: list[Basis | None]) -> None:
        if len(bases) != len(requests) or not any(bases):
            return
        shape, known = _shape_of(requests), self._by_shape
        with self._lock:
            known[shape] = bases
            known.move_to_end(shape)
            while len(known) > 1 and (len(known) > _MOST_MODELS or self._size() > _MOST_BYTES):
                known.popitem(last=False)

    def _size(self) -> int:
        return sum(b.columns.size + b.rows.size for bases in self._by_shape.values() for b in bases if b)


def _shape_of(requests: list[Request]) -> bytes:
    digest = hashlib.sha1(usedforsecurity=False)
    for each in requests:
        digest.update(f"{len(each.cost)} {len(each.starts)}".encode())
        digest.update(each.starts.data)
        digest.update(each.columns.data)
    return digest.digest()

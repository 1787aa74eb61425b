"""Runs that stay in their archive until they are wanted."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from tulipa_desktop.results.result import Result
from tulipa_desktop.results.run import Job


class _Later:
    """One field of a dataclass is read when it is first asked for."""

    def __getattr__(self, name: str) -> Any:
        if (read := vars(self).get("_later", {}).get(name)) is None:
            raise AttributeError(name)
        return vars(self).setdefault(name, read())

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in [*vars(self), *vars(self).get("_later", ())] if name != "_later"}


class StoredJob(_Later, Job):
    pass


class StoredResult(_Later, Result):
    pass


T = TypeVar("T", bound=_Later)


def deferred(made: T, field: str, read: Callable[[], Any]) -> T:
    del vars(made)[field]
    vars(made)["_later"] = {field: read}
    return made

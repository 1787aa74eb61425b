"""Imports Pyomo without the parts of SciPy that it loads in case they are wanted, which triples the wait."""

from __future__ import annotations

import importlib
import sys
import threading
from types import ModuleType
from typing import Any

_UNWANTED = ("scipy.stats", "scipy.integrate", "scipy.spatial")
_importing = threading.Lock()  # for the threads of a script or a Dask worker, whose imports are not ours to order


class _Placeholder(ModuleType):
    """Gives way to the real module, should another thread use it meanwhile."""

    def __getattr__(self, name: str) -> Any:
        self.withdraw()
        return getattr(importlib.import_module(self.__name__), name)

    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]


def import_pyomo() -> None:
    """SciPy loads those parts on first use, so Pyomo still finds them."""
    with _importing:
        placeholders = [] if "pyomo" in sys.modules else [_Placeholder(name) for name in _UNWANTED]
        for placeholder in placeholders:
            sys.modules.setdefault(placeholder.__name__, placeholder)
        try:
            importlib.import_module("pyomo.core")
        finally:
            for placeholder in placeholders:
                placeholder.withdraw()

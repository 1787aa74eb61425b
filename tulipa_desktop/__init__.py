"""Build, solve and present energy system models.

The names in `__all__` are the whole public interface. Every submodule is internal.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tulipa_desktop.api import build_model, check, load, read_series, save, solve
    from tulipa_desktop.study.problems import StudyError

__version__ = "0.2.0"
__all__ = ["StudyError", "build_model", "check", "load", "read_series", "save", "solve"]


def __getattr__(name: str) -> Any:
    # On first use, so that the solver process does not pay for importing pandas.
    if name in __all__:
        from tulipa_desktop import api

        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

"""The studies that the tests of planning features solve by hand, for other tests to use."""

import inspect
import itertools

import pytest


def _choices(mark):
    names, values = mark.args
    return [[(names, each)] if isinstance(names, str) else list(zip(names, each, strict=True)) for each in values]


def studies_solved_by(module):
    """Every study that a module's tests solve, without solving it."""
    found = []

    def keep(study):
        found.append(study)
        raise StopIteration

    with pytest.MonkeyPatch.context() as patch:
        for name in ("cost", "solved"):
            patch.setattr(module, name, keep)
        for name, test in inspect.getmembers(module, inspect.isfunction):
            if name.startswith("test_") and {"cost", "solved", "holding"} & set(test.__code__.co_names):
                for choices in itertools.product(*map(_choices, getattr(test, "pytestmark", []))):
                    with pytest.raises(StopIteration):
                        test(**{name: value for choice in choices for name, value in choice})
    return [each for each in found if hasattr(each, "tables")]

"""The studies that the tests of planning features solve by hand, for other tests to use."""

import inspect
import itertools

import pytest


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
            if name.startswith("test_") and {"cost", "solved"} & set(test.__code__.co_names):
                values = [mark.args[1] for mark in getattr(test, "pytestmark", [])] or [[()]]
                for arguments in itertools.chain(*values):
                    with pytest.raises(StopIteration):
                        test(*arguments)
    return [each for each in found if hasattr(each, "tables")]

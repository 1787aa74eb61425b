"""Makes first imports safe in a process that has threads."""

from __future__ import annotations

import sys
import threading
from typing import Any

_machinery: Any = sys.modules["_frozen_importlib"]
_find_and_load = _machinery._find_and_load
_importing = threading.RLock()


def import_one_at_a_time() -> None:
    """From now on, a thread waits with a first import until that of another has ended. Call it before threads start.

    Python locks each module on its own. Two threads that enter a library such as SciPy by different modules can
    each need the one that the other holds, and then one gets a deadlock error or a module that is half loaded.
    Libraries import late too, so a lock around our own imports would not do. Python has no public hook that
    comes before a module's lock; this function is what both `import` and `import_module` call.
    """
    _machinery._find_and_load = _find_and_load_alone


def _find_and_load_alone(*arguments: Any) -> Any:
    with _importing:
        return _find_and_load(*arguments)

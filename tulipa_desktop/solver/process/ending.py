"""Says why a solver process has ended without an answer."""

from __future__ import annotations

import re
import signal

from tulipa_desktop.solver.highs.messages import OUT_OF_MEMORY

_NO_MEMORY = re.compile(r"MemoryError|bad_alloc")
_PYTHON_ERROR = re.compile(r"^Traceback \(most recent call last\):\n(?:[ \t].*\n)+(.+)", re.MULTILINE)
_CRASHES = ("SIGSEGV", "SIGABRT", "SIGBUS", "SIGILL", "SIGFPE")
_FIRST_WINDOWS_CRASH, _WINDOWS_NO_MEMORY = 0xC0000000, 0xC0000017
_OUR_FAULT = "That is a fault in the program, and not in the study"


def cause_of_death(code: int, printed: str) -> str:
    """From its exit code, and what it printed on standard error. It follows 'The solver stopped without an answer:'."""
    printed = printed.replace("\r\n", "\n").strip()
    errors, last_line = _PYTHON_ERROR.findall(printed), printed.rpartition("\n")[2].strip()
    last_words = errors[-1] if errors else last_line
    # A negative exit code is the signal that ended the process.
    name = {each.value: each.name for each in signal.Signals}.get(-code, f"signal {-code}") if code < 0 else None
    if name == "SIGKILL":
        return (
            "its process was killed from outside. The system does that when memory runs out; if nobody else did it, "
            "close other programs, or use fewer timesteps"
        )
    if _NO_MEMORY.search(last_words) or code == _WINDOWS_NO_MEMORY:
        return OUT_OF_MEMORY
    if name in _CRASHES or code >= _FIRST_WINDOWS_CRASH:
        detail = "; ".join(filter(None, [name or f"exit code {code:#x}", last_line]))
        return f"its process crashed ({detail}). {_OUR_FAULT}; another Algorithm in Settings may avoid it"
    if name:
        return f"its process was ended from outside ({name})"
    if errors:
        return f"its process met an error ({last_words}). {_OUR_FAULT}"
    detail = "; ".join(filter(None, [f"exit code {code}", last_line]))
    return f"its process ended unexpectedly ({detail})"

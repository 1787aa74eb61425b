"""Solves the independent pieces of a model on all cores. This runs in the solver process."""

from __future__ import annotations

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace

from tulipa_desktop.solver import highs, machine
from tulipa_desktop.solver.messages import Answer, Gap, Listener, Log, Phase, Progress, Request


def solve_all(requests: list[Request], tell: Listener) -> list[Answer]:
    """An answer for each, or only that of the first piece that settles that there is no solution."""
    if len(requests) == 1:
        return [highs.solve(requests[0], tell)]
    limit, started, lock = requests[0].options.time_limit, time.monotonic(), threading.Lock()
    gaps: dict[int, float] = {}

    def solve(at: int) -> Answer:
        def relay(progress: Progress) -> None:
            if isinstance(progress, Gap):
                with lock:
                    gaps[at] = progress.value
                    tell(Gap(max(gaps.values())))
            elif not at and progress != Phase("price"):
                tell(progress)

        options = replace(requests[at].options, time_limit=max(0.0, started + limit - time.monotonic()), threads=1)
        answer = highs.solve(replace(requests[at], options=options), relay)
        with lock:
            gaps.pop(at, None)
        return answer

    # Against the clock, searches share the cores, or the first ones would leave the others no time for any solution.
    is_race = limit < math.inf and any(each.integer.any() for each in requests)
    tell(Log(f"The model falls into {len(requests)} independent pieces. This is the log of the first.\n"))
    pool = ThreadPoolExecutor(len(requests) if is_race else machine.cores())
    futures = [pool.submit(solve, at) for at in range(len(requests))]
    for count, future in enumerate(as_completed(futures), start=1):
        if (answer := future.result()).status in ("infeasible", "failed"):
            return [answer]
        tell(Log(f"{count} of {len(requests)} pieces done after {time.monotonic() - started:.1f} s\n"))
    return [future.result() for future in futures]

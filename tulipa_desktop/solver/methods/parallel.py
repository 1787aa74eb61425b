"""Solves the independent pieces of a model on all cores. This runs in the solver process."""

from __future__ import annotations

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace

from tulipa_desktop.solver import machine
from tulipa_desktop.solver.highs.messages import Answer, Gap, Listener, Log, Phase, Progress, Request
from tulipa_desktop.solver.methods import solving

_HOPELESS = ("infeasible", "failed")


def solve_all(requests: list[Request], tell: Listener, stop: threading.Event) -> list[Answer]:
    """An answer for each, or only that of the first piece that settles that there is no solution."""
    limit, started, lock = requests[0].options.time_limit, time.monotonic(), threading.Lock()
    if len(requests) == 1:
        return [solving.solve(requests[0], started + limit, tell, stop)]
    gaps: dict[int, Gap] = {}
    answers: dict[int, Answer] = {}

    def solve(at: int, before: Answer | None) -> Answer:
        def relay(progress: Progress) -> None:
            if isinstance(progress, Gap):
                with lock:
                    gaps[at] = progress
                    tell(max(gaps.values(), key=lambda each: each.value))
            elif not at and progress != Phase("price"):
                tell(progress)

        request = replace(requests[at], options=replace(requests[at].options, threads=1))
        of_sibling = before.basis if before and request.is_like(requests[at - 1]) else None
        answer = solving.solve(request, started + limit, relay, stop, of_sibling)
        with lock:
            gaps.pop(at, None)
            answers[at] = answer
            tell(Log(f"{len(answers)} of {len(requests)} pieces done after {time.monotonic() - started:.1f} s\n"))
        return answer

    def solve_batch(batch: list[int]) -> Answer:
        answer = solve(batch[0], None)
        for at in batch[1:]:
            answer = answer if answer.status in _HOPELESS else solve(at, answer)
        return answer

    # Against the clock, searches share the cores, or the first ones would leave the others no time for any solution.
    is_race = limit < math.inf and any(each.integer.any() for each in requests)
    is_chained = all(each.may_warm_start for each in requests)
    tell(Log(f"The model falls into {len(requests)} independent pieces. This is the log of the first.\n"))
    pool = ThreadPoolExecutor(len(requests) if is_race else machine.cores())
    shares = machine.assign_to_cores(len(requests), machine.cores() if is_chained else len(requests))
    for future in as_completed([pool.submit(solve_batch, batch) for batch in shares]):
        if (answer := future.result()).status in _HOPELESS:
            return [answer]
    pool.shutdown()
    return [answers[at] for at in range(len(requests))]

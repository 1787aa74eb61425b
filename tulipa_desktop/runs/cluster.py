"""Solves jobs on the workers of a Dask scheduler that the user names."""

from __future__ import annotations

import logging
import secrets
import threading
import time
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from dataclasses import replace
from typing import Any

from tulipa_desktop import __version__
from tulipa_desktop.kind_registry import KINDS, kind_of
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.run import Job
from tulipa_desktop.runs.executors import MOST_AT_ONCE
from tulipa_desktop.runs.pipeline import run
from tulipa_desktop.solver.cancellation import Cancellation, Cancelled
from tulipa_desktop.solver.highs.messages import Listener, Log, Phase, Progress
from tulipa_desktop.solver.methods.basis_cache import BasisCache
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError, error
from tulipa_desktop.study.study import Study

SECONDS_TO_CONNECT = 4
SECONDS_WITHOUT_WORKERS = 60  # after which a run is given up; a worker that is restarted is back well before
_SECONDS_BETWEEN_LOOKS = 1.0

_worker_bases = BasisCache()


class Cluster:
    """Raises `StudyError` unless the scheduler answers, and all its workers run this version."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise StudyError(
                "Solving on a cluster needs Dask, which this installation lacks. Leave the scheduler's address out, or "
                "see 'On a cluster' in the manual."
            ) from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # what matters comes back as a problem
        self._dask, self._address = distributed, address
        self._threads, self._is_lost, self._closing = 0, False, threading.Event()
        self._workers_seen = time.monotonic()
        try:
            self._client = self._connect()
        except Exception as fault:  # Dask has no error class of its own for a bad address
            raise StudyError(
                f"No Dask scheduler answers at {address} ({str(fault).strip() or 'it timed out'}). Check that "
                "it runs and that the address is like tcp://host:8786, or leave the address out to solve here."
            ) from fault
        try:
            self._check_workers()
        except BaseException:
            self.close()
            raise
        threading.Thread(target=self._watch, daemon=True).start()

    def _connect(self) -> Any:
        """On a thread, because Dask's own timeout does not cover a port that accepts and then says nothing."""
        outcome: Future[Any] = Future()

        def connect() -> None:
            try:
                outcome.set_result(self._dask.Client(self._address, timeout=SECONDS_TO_CONNECT, set_as_default=False))
            except Exception as fault:
                outcome.set_exception(fault)

        threading.Thread(target=connect, daemon=True).start()
        return outcome.result(timeout=SECONDS_TO_CONNECT + 1)

    def _count_threads(self) -> int:
        client = self._client
        return int(sum(client.sync(client.scheduler.ncores, callback_timeout=SECONDS_TO_CONNECT).values()))

    def _check_workers(self) -> None:
        with suppress(TimeoutError):
            self._client.wait_for_workers(1, timeout=SECONDS_TO_CONNECT)
        self._threads = self._count_threads()
        if not self._threads:
            raise StudyError(f"The scheduler at {self._address} has no workers. Start one: dask worker {self._address}")
        for worker, version in self._client.run(_version, on_error="return").items():
            if version != __version__:
                has = f"has version {version}" if isinstance(version, str) else f"cannot run it ({version})"
                raise StudyError(f"Workers need Tulipa Desktop {__version__}, and {worker} {has}. Install it there.")

    def _watch(self) -> None:
        while not self._closing.wait(_SECONDS_BETWEEN_LOOKS):
            with suppress(Exception):  # a scheduler that does not answer has no workers to offer
                self._threads = self._count_threads()
                self._workers_seen = time.monotonic() if self._threads else self._workers_seen
            is_deserted = time.monotonic() - self._workers_seen > SECONDS_WITHOUT_WORKERS
            self._is_lost = is_deserted or self._client.status == "closed"

    def has_room(self, running: list[int], wanted: int) -> bool:
        return len(running) < min(max(self._threads, 1), MOST_AT_ONCE)

    def solve(self, job: Job, listener: Listener, cancellation: Cancellation) -> Result:
        try:
            listener(Phase("solve"))
            result, log = self._wait_for(job, cancellation)
        except Cancelled:
            raise
        except (Exception, CancelledError) as fault:
            why = (
                "its workers ended, perhaps for lack of memory" if isinstance(fault, self._dask.KilledWorker) else fault
            )
            problem = error(f"The cluster at {self._address} gave no answer ({why}). Check it, and solve again.")
            result, log = Result("failed", job.study.money, problems=[problem]), ""
            result.fingerprint = Inputs(job.study).fingerprint
        listener(Log(log))
        return replace(result, declarations=kind_of(job.study).result_tables)

    def _wait_for(self, job: Job, cancellation: Cancellation) -> tuple[Result, str]:
        """Dask hands the job to another worker if its own is lost. The result comes here as soon as it exists."""
        study, key = job.study, f"tulipa-{secrets.token_hex(8)}"
        parcel = _Parcel(study, job.first_steps, key)
        future = self._client.submit(_solve_on_worker, parcel, key=key)
        is_done = threading.Event()
        future.add_done_callback(lambda _: is_done.set())
        cancellation.on_request(is_done.set)
        try:
            while not is_done.wait(0.2):
                if self._is_lost:
                    raise ConnectionError("it has no workers, or cannot be reached")
            if cancellation.is_requested:
                self._client.run(_cancel_on_worker, key, on_error="ignore")
                raise Cancelled
            answer: tuple[Result, str] = future.result(timeout=SECONDS_WITHOUT_WORKERS)
            return answer
        except Exception:
            cancellation.raise_if_requested()
            raise
        finally:
            future.release()

    def close(self) -> None:
        self._closing.set()
        with suppress(Exception):  # it may be gone already
            self._client.close(timeout=SECONDS_TO_CONNECT)


class _Parcel:
    """A study without its schema, which the worker has itself. Dask does not look inside a class of ours."""

    def __init__(self, study: Study, first_steps: int | None, key: str) -> None:
        self.kind, self.first_steps, self.key = study.schema.kind, first_steps, key
        self.fields: dict[str, Any] = {"tables": study.tables, "notes": study.notes, "origins": study.origins}


_worker_jobs: dict[str, Cancellation] = {}


def _version() -> str:
    return __version__


def _cancel_on_worker(key: str) -> None:
    if cancellation := _worker_jobs.get(key):
        cancellation.request()


def _solve_on_worker(parcel: _Parcel) -> tuple[Result, str]:
    lines: list[str] = []

    def listen(progress: Progress) -> None:
        lines.extend([progress.text] if isinstance(progress, Log) else [])

    study = Study(KINDS[parcel.kind].schema, **parcel.fields)
    cancellation = _worker_jobs[parcel.key] = Cancellation()
    try:
        result = run(study, None, listen, cancellation, parcel.first_steps, _worker_bases)
    finally:
        _worker_jobs.pop(parcel.key, None)
    return replace(result, declarations=()), "".join(lines)

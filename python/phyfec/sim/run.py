# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a simulation: hands out chunks, books what comes back and keeps the results file."""
from __future__ import annotations

import contextlib
import os
import signal
import sys
import threading
import time
from concurrent.futures import ALL_COMPLETED, FIRST_COMPLETED, Future, wait
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable, Iterator, Union

from . import results_file
from .channels import MEASURED
from .point import Point
from .progress import Progress
from .results_file import Results
from .settings import Limits, Settings, whole_number
from .tally import CHUNK_SECONDS, Chunk, Counts
from .work import run_chunk
from .workers import MAX_JOBS, Workers, cluster_workers, local_workers

POLL_SECONDS = 0.1
PathLike = Union[str, os.PathLike]


def simulate(codes: Any = None, *, ebn0: Any = None, esn0: Any = None, erasure: Any = None,
             modulation: str | None = None, channel: str | None = None, frames: float | None = None,
             errors: float | None = None, count: str | None = None, seed: int | None = None,
             jobs: int = 1, scheduler: str | None = None, results: PathLike | None = None,
             progress: bool = False, k_factor: float | None = None, coherence: int | None = None,
             on_point: Callable[[Point], None] | None = None,
             harq: int | None = None) -> list[Point]:
    """Measures the error rates of one code or several, and returns a Point for each code and level.

    ebn0, esn0, erasure: one level or several; give one of the three. Decibels are of a payload
        bit or of a symbol.
    modulation: bpsk (the default), qpsk, 16qam, 64qam or 256qam.
    channel: awgn (the default), rayleigh, block-fading, rician, erasure or noise.
    k_factor, coherence: the Rician K factor in dB, and the symbols for which a gain holds.
    harq: send an nr-sch frame's failed groups again, up to so many transmissions in all.
    frames, errors: a point ends at whichever comes first. `count` says which errors:
        block_errors or undetected.
    seed: with the settings above, it fixes every count. The default is 1.
    jobs, scheduler: how many local cores to use, or the address of a Dask scheduler.
    results: a file that is kept up to date, and resumed if it exists. Without `codes`, the run
        takes its settings from there.
    on_point: called with each point, in order, as soon as it is finished.
    """
    path = None if results is None else Path(results)
    axes = {"ebn0": ebn0, "esn0": esn0, "erasure": erasure}
    if codes is not None:
        settings = Settings.of(codes, axes, modulation or "bpsk", channel,
                               1 if seed is None else seed, k_factor, coherence, harq)
        limits = Limits.of(frames, errors, count, settings.channel)
    elif path is not None and all(v is None for v in (*axes.values(), modulation, channel, seed,
                                                      k_factor, coherence, harq)):
        stored = results_file.read(path)
        settings = replace(stored.settings, codes=tuple(
            code.with_all_files() for code in stored.settings.codes))
        limits = stored.limits
        if settings.channel == MEASURED:
            raise ValueError(f"{path} was measured in a flowgraph, so it cannot be extended")
        if (frames, errors, count) != (None, None, None):
            limits = Limits.of(frames, errors, count or limits.counted, settings.channel)
    else:
        raise ValueError("give a code, or else a results file and no settings but its limits")
    jobs = whole_number("jobs", jobs, 1, MAX_JOBS)
    if scheduler is not None and jobs > 1:
        raise ValueError(f"jobs={jobs} has no meaning with a scheduler, whose workers do the work")
    with contextlib.ExitStack() as stack:
        if path:
            stack.enter_context(results_file.held(path))
        books = (results_file.resume(path, settings, limits) if path else
                 Results.empty(settings, limits))
        workers = stack.enter_context(local_workers(settings, jobs) if scheduler is None else
                                      cluster_workers(settings, scheduler))
        bar = stack.enter_context(contextlib.closing(Progress(progress)))
        _Run(books, path, workers, bar, on_point).complete()
    return points_of(books)


def load(results: PathLike) -> list[Point]:
    """The points of a results file as far as they have come, whichever version made them."""
    return points_of(results_file.read(Path(results)))


def points_of(results: Results) -> list[Point]:
    return [_point(results, i) for i, tally in enumerate(results.tallies) if tally.counts["frames"]]


def _point(results: Results, index: int) -> Point:
    code_index, level = results.place(index)
    settings = results.settings
    return Point.of(settings, settings.codes[code_index], level, results.tallies[index].counts)


@contextlib.contextmanager
def _interrupt_deferred() -> Iterator[threading.Event]:
    """Makes the first Ctrl-C set an event, so that it cannot strike while the books are open."""
    asked = threading.Event()
    ours = (threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler)

    def note(*_: Any) -> None:
        asked.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    if ours:
        signal.signal(signal.SIGINT, note)
    try:
        yield asked
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    if asked.is_set():
        raise KeyboardInterrupt


class _Run:
    def __init__(self, results: Results, path: Path | None, workers: Workers, bar: Progress,
                 on_point: Callable[[Point], None] | None) -> None:
        self.results, self.path, self.workers = results, path, workers
        self.bar, self.on_point = bar, on_point
        self.tallies = results.tallies
        self.pending: dict[Future[tuple[Counts, float]], tuple[int, Chunk]] = {}
        self.reported = 0  # points before this one are finished
        self.timed = 0  # and before this one their speed is known
        self.said_waiting = False
        self.unsaved, self.next_save = True, 0.0

    def complete(self) -> None:
        with _interrupt_deferred() as interrupted:
            self._save()
            try:
                while self._report() and not interrupted.is_set():
                    self._step()
                if interrupted.is_set():
                    self._collect(4 * CHUNK_SECONDS, ALL_COMPLETED)
            finally:
                self._save()

    def _step(self) -> None:
        slots = self.workers.slots()
        while len(self.pending) < slots and self._submit(slots):
            pass
        self._show(has_workers=slots > 0)
        if time.monotonic() >= self.next_save:
            self._save()
        if self.pending:
            self._collect(POLL_SECONDS, FIRST_COMPLETED)
        else:
            time.sleep(POLL_SECONDS)

    def _candidates(self) -> Iterator[int]:
        """Points run in order, but each is sampled first, for the estimate of the time left."""
        for index in range(self.timed, len(self.tallies)):
            tally = self.tallies[index]
            if not tally.finished and tally.seconds < CHUNK_SECONDS / 20:
                yield index
            elif index == self.timed:
                self.timed += 1
        yield from range(self.reported, len(self.tallies))

    def _submit(self, slots: int) -> bool:
        for index in self._candidates():
            tally = self.tallies[index]
            chunk = tally.take_chunk(slots)
            if chunk:
                code_index, level = self.results.place(index)
                future = self.workers.executor.submit(
                    run_chunk, self.results.version, self.workers.settings, code_index, level,
                    tally.limits.counted, chunk)
                self.pending[future] = index, chunk
                return True
        return False

    def _collect(self, seconds: float, until: str) -> None:
        """A failure is raised only when the chunks that came back with it are booked."""
        done = wait(self.pending, seconds, until).done
        failed = [future for future in done if future.cancelled() or future.exception()]
        for future in done.difference(failed):
            index, chunk = self.pending.pop(future)
            self.tallies[index].record(chunk, *future.result())
            self.unsaved = True
        if failed:
            failed[0].result()

    def _save(self) -> None:
        """Rests for as long as the write took, so that a large file cannot starve the workers."""
        if self.path and self.unsaved:
            start = time.monotonic()
            results_file.write(self.path, self.results)
            self.unsaved, self.next_save = False, 2 * time.monotonic() - start

    def _report(self) -> bool:
        """Hands out the points that have finished, and says whether any is left."""
        while self.reported < len(self.tallies) and self.tallies[self.reported].finished:
            if self.on_point:
                with self.bar.hidden():
                    self.on_point(_point(self.results, self.reported))
            self.reported += 1
        return self.reported < len(self.tallies)

    def _show(self, has_workers: bool) -> None:
        self.bar.update(self.tallies, has_workers)
        if not has_workers and not self.said_waiting:
            self.said_waiting = True
            with self.bar.hidden():
                print("phyfec: the scheduler has no workers; waiting for one", file=sys.stderr)

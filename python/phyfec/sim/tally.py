# SPDX-License-Identifier: GPL-3.0-or-later
"""The books of one point: which frames have been run, what they gave, and what to run next.

A point's counts are always those of frames 0 to n - 1. A chunk that finishes before its
predecessors waits in `ahead`, so neither the order nor the sizes of chunks can change them.
"""
from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from .settings import Limits

CHUNK_SECONDS = 0.25
GROWTH = 16  # of a chunk over the frames timed so far, as the first few time badly
LEAST_CHUNK = 64  # frames worth sending when the end of a point is only an estimate

# The members of phyfec_sim_counts by name, with each verdict under its own.
Counts = Counter[str]


class Chunk(NamedTuple):
    first: int
    frames: int
    error_limit: int  # 0 for none


@dataclass
class Tally:
    limits: Limits
    counts: Counts = field(default_factory=Counter)
    ahead: dict[int, Counts] = field(default_factory=dict)  # by first frame
    running: dict[int, int] = field(default_factory=dict)  # frames, by first frame
    timed_frames: int = 0
    seconds: float = 0

    @property
    def finished(self) -> bool:
        return self.counts["frames"] >= self.limits.frames or self._errors_left() == 0

    def total(self, name: str) -> int:
        """A count over every chunk that is back, in order or not."""
        return self.counts[name] + sum(counts[name] for counts in self.ahead.values())

    def frames_left(self) -> int:
        """An estimate, where the point may end on its errors."""
        return 0 if self.finished else max(self._expected_end() - self.total("frames"), 1)

    def seconds_a_frame(self) -> float:
        return self.seconds / max(self.timed_frames, 1)

    def take_chunk(self, slots: int) -> Chunk | None:
        """Books the first frames that nobody has, unless the point should end before them.
        Chunks shrink towards the end, so that `slots` of them under way finish together."""
        if self.finished:
            return None
        first, end = self._first_gap()
        wanted = self._expected_end() - first
        if first >= end or (self.running and (wanted <= 0 or not self.timed_frames)):
            return None
        timely = int(CHUNK_SECONDS * self.timed_frames / max(self.seconds, 1e-9))
        share = max(wanted // slots, min(wanted, timely // GROWTH), LEAST_CHUNK)
        frames = min(end - first, share, GROWTH * self.timed_frames, timely)
        self.running[first] = max(frames, 1)
        return Chunk(first, self.running[first], self._errors_left() or 0)

    def record(self, chunk: Chunk, counts: Counts, seconds: float) -> None:
        del self.running[chunk.first]
        self.timed_frames += counts["frames"]
        self.seconds += seconds
        self.ahead[chunk.first] = counts
        self.settle(exact=chunk.first if chunk.error_limit == self._errors_left() else None)

    def settle(self, exact: int | None = None) -> None:
        """Counts the chunks that are next in order. The one in which the point ends is dropped,
        to be run again up to that very frame, unless it is the `exact` one that stopped there."""
        while not self.finished and self.counts["frames"] in self.ahead:
            first = self.counts["frames"]
            counts, left = self.ahead.pop(first), self._errors_left()
            overshoots = left is not None and counts[self.limits.counted] >= left and first != exact
            if not overshoots and first + counts["frames"] <= self.limits.frames:
                self.counts = self.counts + counts

    def _errors_left(self) -> int | None:
        errors = self.limits.errors
        return None if errors is None else max(errors - self.counts[self.limits.counted], 0)

    def _expected_end(self) -> int:
        seen = self.total(self.limits.counted)
        if self.limits.errors is None or not seen:
            return self.limits.frames
        return min(self.limits.frames, self.total("frames") * self.limits.errors // seen)

    def _first_gap(self) -> tuple[int, int]:
        booked = {**self.running, **{at: counts["frames"] for at, counts in self.ahead.items()}}
        first = self.counts["frames"]
        while first in booked:
            first += booked[first]
        return first, min([self.limits.frames, *(at for at in booked if at > first)])

# SPDX-License-Identifier: GPL-3.0-or-later
"""A progress bar on standard error, with the time left."""
from __future__ import annotations

import contextlib
import sys
import time
from typing import Any, ContextManager

from .tally import Tally

REFRESH_SECONDS = 0.2


class Progress:
    """Measures work in the workers' seconds, as frames cost more at one point than at another."""

    def __init__(self, shown: bool) -> None:
        self._bar: Any = None
        self._drawn_at = 0.0
        if shown:
            with contextlib.suppress(ImportError):  # the run goes on without a bar
                from tqdm import tqdm
                self._bar = tqdm(total=1, leave=False, file=sys.stderr, dynamic_ncols=True,
                                 bar_format="{percentage:3.0f}%|{bar}| {elapsed} gone, {desc}")

    def update(self, tallies: list[Tally], has_workers: bool) -> None:
        if self._bar is None or time.monotonic() - self._drawn_at < REFRESH_SECONDS:
            return
        self._drawn_at = time.monotonic()
        done = sum(tally.seconds for tally in tallies)
        left = sum(tally.frames_left() * tally.seconds_a_frame() for tally in tallies)
        frames = sum(tally.total("frames") for tally in tallies)
        if done and has_workers:
            seconds = self._bar.format_dict["elapsed"] * left / done
            self._bar.n = done / (done + left)
            self._bar.set_description_str(
                f"{self._bar.format_interval(seconds)} left, {frames:,} frames")
        else:
            self._bar.set_description_str("starting" if has_workers else "waiting for workers")

    def hidden(self) -> ContextManager[None]:
        """For printing on the terminal that the bar is on."""
        return contextlib.nullcontext() if self._bar is None else self._bar.external_write_mode()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

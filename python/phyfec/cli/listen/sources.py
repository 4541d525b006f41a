# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples for a listener, a piece at a time."""
import argparse
import contextlib
import itertools
import os
import queue
import signal
import threading
import time
from typing import Any, Generator, Iterator, Optional

import numpy as np

from .. import radios, recordings, warn
from ..streams import Source

_QUEUED_SAMPLES = 1 << 25  # over a second, which a search for cells may take
_POLL_SECONDS = 0.05
_NOTHING = np.zeros(0, np.complex64)


def _queue_sink(drops: bool) -> Any:
    from gnuradio import gr

    class QueueSink(gr.sync_block):
        """A radio cannot wait, so when the queue is full its samples are dropped until that has
        emptied: one long gap costs less than many short ones."""

        def __init__(self) -> None:
            super().__init__("queue_sink", [np.complex64], None)
            self.pieces: queue.SimpleQueue[np.ndarray] = queue.SimpleQueue()
            self.given = self.taken = self.dropped = 0
            self._full = False

        def work(self, inputs: Any, _: Any) -> int:
            count, held = len(inputs[0]), self.given - self.taken
            self._full = held > (_QUEUED_SAMPLES // 8 if self._full else _QUEUED_SAMPLES)
            if self._full and not drops:
                time.sleep(_POLL_SECONDS)
                return 0
            if self._full:
                self.dropped += count
            else:
                self.pieces.put(inputs[0].copy())
                self.given += count
            return count

    return QueueSink()


def _live(args: argparse.Namespace) -> Generator[np.ndarray, None, None]:
    """Empty pieces come while it waits."""
    from gnuradio import gr

    top, sink = gr.top_block("phyfec listen"), _queue_sink(radios.is_chosen(args))
    source = radios.live_block(args, False)
    source.set_min_output_buffer(1 << 20)
    top.connect(source, sink)
    top.start()
    running = threading.Thread(target=top.wait, daemon=True)
    running.start()
    heard = time.monotonic()
    try:
        while (running.is_alive() and time.monotonic() - heard < args.timeout
               or not sink.pieces.empty()):
            try:
                samples = sink.pieces.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                samples = _NOTHING
            sink.taken += len(samples)
            yield samples
            heard = time.monotonic() if len(samples) else heard
    finally:
        top.stop()
        running.join()
        if sink.dropped:
            warn(f"{sink.dropped / args.rate:.1f} s of signal were dropped, as they came faster "
                 "than they were decoded")


def _recorded(pieces: Iterator[np.ndarray], file: Any) -> Iterator[np.ndarray]:
    for samples in pieces:
        file.write(samples.tobytes())
        yield samples


def open_samples(stack: contextlib.ExitStack, args: argparse.Namespace,
                 recording: recordings.Recording) -> tuple[Iterator[np.ndarray], Optional[float]]:
    """The pieces, and the seconds that they last if that is known."""
    seconds = args.seconds
    pieces: Any
    if args.capture:
        source = stack.enter_context(Source(recording.path))
        pieces = recordings.pieces(source, recording)
        if size := os.fstat(source.file.fileno()).st_size:
            seconds = min(size / (2 * recording.part.itemsize * args.rate), seconds or np.inf)
    else:
        pieces = stack.enter_context(contextlib.closing(_live(args)))
    if args.record:
        kept = recordings.to_write(args.record, None, args.rate, sigmf=True)
        pieces = _recorded(pieces, stack.enter_context(recordings.writing(kept, args.freq)))
    return pieces, seconds


@contextlib.contextmanager
def interruptible(pieces: Iterator[np.ndarray]) -> Iterator[Iterator[np.ndarray]]:
    """The first Ctrl-C or SIGTERM ends the pieces; the next acts as usual."""
    asked = threading.Event()
    usual = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def restore() -> None:
        for number, handler in usual.items():
            signal.signal(number, handler)

    def note(*_: object) -> None:
        asked.set()
        restore()

    for number in usual:
        signal.signal(number, note)
    try:
        yield itertools.takewhile(lambda _: not asked.is_set(), pieces)
    finally:
        restore()

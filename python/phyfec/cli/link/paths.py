# SPDX-License-Identifier: GPL-3.0-or-later
"""What samples travel over: an IQ file or a simulated channel."""
import argparse
import math
import os
import select
from typing import IO, Any, Optional

import numpy as np
import pmt
from gnuradio import channels, gr

from ...decibels import sample_deviation
from ..recordings import Recording

_AMPLITUDE = 0.25  # of a burst's samples
_ROLL_OFF = 0.3
_HELD_BACK = 100  # samples, at most, of the 200 of padding


def channel(args: argparse.Namespace, seed: int) -> list[Any]:
    """Scaled so that --esn0 holds for the symbols as they are received."""
    taps = np.array(args.taps) / np.abs(args.taps).max()
    lags = np.subtract.outer(*2 * [np.arange(len(taps))]) / args.samples_per_symbol + 1e-9
    overlap = np.sinc(lags) * np.cos(np.pi * _ROLL_OFF * lags) / (1 - (2 * _ROLL_OFF * lags) ** 2)
    taps = taps / math.sqrt(abs(taps.conj() @ overlap @ taps))
    noise = sample_deviation(args.esn0, _AMPLITUDE, args.samples_per_symbol)
    chain = [channels.channel_model(noise, args.cfo, 1 + 1e-6 * args.ppm, taps.tolist(), seed)]
    if args.doppler:
        late = 1.5 * args.samples_per_symbol
        chain.insert(0, channels.selective_fading_model(
            8, args.doppler / args.rate, False, 0, seed, [4, 4 + late], [0.5 ** 0.5] * 2,
            int(late) + 9))
    return chain


class Reframer(gr.basic_block):
    """A simulated channel holds back a burst's last samples, and the tag with which a radio would
    end it. This ends each burst a little earlier, within its padding."""

    def __init__(self, ppm: float) -> None:
        super().__init__("reframer", [np.complex64], [np.complex64])
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._shrinks, self._left = 1 + 1e-6 * ppm, 0

    def _tag(self, at: int, key: str, value: Any) -> None:
        self.add_item_tag(0, self.nitems_written(0) + at, pmt.intern(key), value)

    def forecast(self, _: int, inputs: int) -> list[int]:
        return [1] * inputs

    def general_work(self, inputs: Any, outputs: Any) -> int:
        samples, first = inputs[0], 0
        if not self._left:
            tags = self.get_tags_in_window(0, 0, len(samples), pmt.intern("packet_len"))
            if not tags:
                self.consume(0, len(samples))
                return 0
            first = tags[0].offset - self.nitems_read(0)
            self._left = int(pmt.to_long(tags[0].value) / self._shrinks) - _HELD_BACK
            self._tag(0, "tx_sob", pmt.PMT_T)
            self._tag(0, "packet_len", pmt.from_long(self._left))
        count = min(self._left, len(samples) - first, len(outputs[0]))
        outputs[0][:count] = samples[first:first + count]
        self._left -= count
        if not self._left:
            self._tag(count - 1, "tx_eob", pmt.PMT_T)
        self.consume(0, first + count)
        return count


class FileSink(gr.sync_block):
    """GNU Radio's own sinks do not pass on a failure to write."""

    def __init__(self, file: IO[bytes], recording: Recording) -> None:
        super().__init__("iq_file_sink", [np.complex64], None)
        self._file, self._recording = file, recording
        self.error: Optional[Exception] = None

    def work(self, inputs: Any, _: Any) -> int:
        try:
            self._file.write(self._recording.encode(inputs[0]))
        except OSError as error:
            self.error = error
            return -1
        return len(inputs[0])


class FileSource(gr.sync_block):
    """Unlike GNU Radio's own sources, it takes an empty file and can be stopped on an idle pipe."""

    def __init__(self, file: IO[bytes], recording: Recording) -> None:
        super().__init__("iq_file_source", None, [np.complex64])
        self._file, self._recording, self._rest = file, recording, b""
        os.read(file.fileno(), recording.skipped)
        self.error: Optional[Exception] = None

    def work(self, _: Any, outputs: Any) -> int:
        out, size = outputs[0], 2 * self._recording.part.itemsize
        try:
            if not select.select([self._file], [], [], 0.1)[0]:
                return 0
            fresh = os.read(self._file.fileno(), len(out) * size - len(self._rest))
        except OSError as error:
            self.error = error
            return -1
        data = self._rest + fresh
        count = len(data) // size
        out[:count], self._rest = self._recording.decode(data[:count * size]), data[count * size:]
        return count if fresh else -1

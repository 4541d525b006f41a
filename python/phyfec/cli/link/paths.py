# SPDX-License-Identifier: GPL-3.0-or-later
"""What samples travel over: a radio, ZeroMQ, an IQ file or a simulated channel."""
import argparse
import contextlib
import math
import os
import select
from typing import IO, Any, Iterator, Optional

import numpy as np
from gnuradio import channels, gr

from ...decibels import sample_deviation

_AMPLITUDE = 0.25  # of a burst's samples
_ROLL_OFF = 0.3
_ZMQ_MESSAGES = 4  # few enough to be flushed when the sender closes


def channel(args: argparse.Namespace, seed: int) -> Any:
    """Scaled so that --esn0 holds for the symbols as they are received."""
    taps = np.array(args.taps) / np.abs(args.taps).max()
    lags = np.subtract.outer(*2 * [np.arange(len(taps))]) / args.samples_per_symbol + 1e-9
    overlap = np.sinc(lags) * np.cos(np.pi * _ROLL_OFF * lags) / (1 - (2 * _ROLL_OFF * lags) ** 2)
    taps = taps / math.sqrt(abs(taps.conj() @ overlap @ taps))
    noise = sample_deviation(args.esn0, _AMPLITUDE, args.samples_per_symbol)
    return channels.channel_model(noise, args.cfo, 1 + 1e-6 * args.ppm, taps.tolist(), seed)


class FileSink(gr.sync_block):
    """GNU Radio's own sinks do not pass on a failure to write."""

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__("iq_file_sink", [np.complex64], None)
        self._file = file
        self.error: Optional[Exception] = None

    def work(self, inputs: Any, _: Any) -> int:
        try:
            self._file.write(inputs[0].tobytes())
        except OSError as error:
            self.error = error
            return -1
        return len(inputs[0])


class FileSource(gr.sync_block):
    """Unlike GNU Radio's own sources, it takes an empty file and can be stopped on an idle pipe."""

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__("iq_file_source", None, [np.complex64])
        self._file, self._rest = file, b""
        self.error: Optional[Exception] = None

    def work(self, _: Any, outputs: Any) -> int:
        out = outputs[0]
        try:
            if not select.select([self._file], [], [], 0.1)[0]:
                return 0
            fresh = os.read(self._file.fileno(), out.nbytes - len(self._rest))
        except OSError as error:
            self.error = error
            return -1
        data = self._rest + fresh
        count = len(data) // out.itemsize
        out[:count], self._rest = np.frombuffer(data, out.dtype, count), data[count * out.itemsize:]
        return count if fresh else -1


def zmq_address(text: str) -> str:
    return text if "://" in text else f"tcp://{text}"


@contextlib.contextmanager
def _opening(module: str, option: str, failure: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise ValueError(f"{option} needs gr-{module}, which cannot be loaded: {error}") from None
    except (RuntimeError, LookupError) as error:
        raise ValueError(f"{failure}: {' '.join(str(error).split())}") from None


def zeromq_block(address: str, sending: bool) -> Any:
    """The sender binds, and waits for the receiver, so nothing is lost while that starts."""
    with _opening("zeromq", "--zmq", f"cannot use --zmq {address}"):
        from gnuradio import zeromq
        make = zeromq.push_sink if sending else zeromq.pull_source
        return make(gr.sizeof_gr_complex, 1, zmq_address(address), 100, False, _ZMQ_MESSAGES)


def usrp_block(args: argparse.Namespace, sending: bool) -> Any:
    os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "warning")
    with _opening("uhd", "--uhd", f"cannot open the radio at --uhd '{args.uhd}'"):
        from gnuradio import uhd
        make = uhd.usrp_sink if sending else uhd.usrp_source
        radio = make(args.uhd, uhd.stream_args(cpu_format="fc32", channels=[0]))
        radio.set_samp_rate(args.rate)
        radio.set_center_freq(args.freq, 0)
        radio.set_gain(args.gain, 0)
        if args.antenna:
            radio.set_antenna(args.antenna, 0)
        return radio

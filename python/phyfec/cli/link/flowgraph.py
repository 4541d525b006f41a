# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraph of either end of a link, or of both, driven from the main thread."""
import argparse
import threading
import time
from typing import Any, Callable, Iterable, Optional

import numpy as np
import pmt
from gnuradio import gr

from ... import Code, burst_receiver, burst_transmitter, harq_receiver, harq_transmitter

_POLL_SECONDS = 0.002
_BURSTS_AHEAD = 32
_PROCESSES, _TRANSMISSIONS = 8, 8  # of HARQ
_PORT = pmt.intern("in")


class Stalled(Exception):
    """The other end has been silent for too long."""


class _Inbox(gr.sync_block):
    """Hands on the receiver's PDUs. It reads the samples too, only so that their source has to wait
    for it: a queue of messages would grow without limit."""

    def __init__(self, deliver: Callable[[Any], None]) -> None:
        super().__init__("inbox", [np.complex64], None)
        self._deliver = deliver
        self.error: Optional[Exception] = None
        self.message_port_register_in(_PORT)
        self.set_msg_handler(_PORT, self.handle)

    def handle(self, pdu: Any) -> None:
        try:
            self._deliver(pdu)
        except Exception as error:  # raised again in the main thread
            self.error = error

    def work(self, inputs: Any, _: Any) -> int:
        return len(inputs[0])

    def drain(self) -> None:
        """This block may end just before the receiver does."""
        block = self.to_basic_block()
        while block.nmsgs(_PORT):
            self.handle(block.delete_head_nowait(_PORT))


class Flowgraph:
    """A chain of blocks, after a transmitter if it `sends`, and before a receiver if there is
    something to `deliver` its PDUs to. It runs inside a `with`. With HARQ, an end that stands alone
    has a `way_back` for the acknowledgements, and `tap` is a further sink for the samples."""

    def __init__(self, args: argparse.Namespace, code: Code, chain: list[Any], sends: bool = False,
                 deliver: Optional[Callable[[Any], None]] = None, way_back: Any = None,
                 tap: Any = None) -> None:
        self._top, self._blocks = gr.top_block("phyfec link"), list(chain)
        self._timeout: float = args.timeout
        self._posted = self.samples_sent = 0
        self._inbox = _Inbox(deliver) if deliver else None
        self._way_back = way_back
        self._harq: Any = None
        if sends:
            self._add_transmitter(args, code)
        if self._inbox:
            self._add_receiver(args, code)
        self._top.connect(*self._blocks)
        if tap:
            self._top.connect(chain[-1], tap)
            self._blocks.append(tap)
        self._waiter = threading.Thread(target=self._top.wait, daemon=True)

    def _add_transmitter(self, args: argparse.Namespace, code: Code) -> None:
        self._transmitter = burst_transmitter(code, args.modulation, args.samples_per_symbol,
                                              format=args.burst_format)
        self._blocks.insert(0, self._transmitter)
        if args.harq:
            on_the_air = _PROCESSES * code.coded_bits * args.samples_per_symbol / args.rate
            self._harq = harq_transmitter(code, _PROCESSES, _TRANSMISSIONS,
                                          timeout=min(0.5 + on_the_air, 3600), adapt=args.adapt)
            self._top.msg_connect(self._harq, "out", self._transmitter, "in")

    def _add_receiver(self, args: argparse.Namespace, code: Code) -> None:
        self._receiver = burst_receiver(code, args.samples_per_symbol, args.rate)
        self._top.connect(self._blocks[-1], self._receiver)
        self._blocks.append(self._inbox)
        for port in ("accepted", "rejected"):
            self._top.msg_connect(self._receiver, port, self._inbox, "in")
        if args.harq:
            combiner = harq_receiver(code, _PROCESSES)
            self._top.msg_connect(self._receiver, "soft", combiner, "in")
            for port in ("out", "feedback"):
                self._top.msg_connect(combiner, port, self._inbox, "in")
            if self._harq:
                self._top.msg_connect(combiner, "feedback", self._harq, "feedback")

    def diagnosis(self) -> str:
        return str(self._receiver.diagnosis())

    def __enter__(self) -> "Flowgraph":
        self._top.start()
        self._waiter.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._top.stop()
        self._waiter.join()
        if self._inbox:
            self._inbox.drain()
        self._raise_errors()

    def _raise_errors(self) -> None:
        for block in self._blocks:
            if error := getattr(block, "error", None):
                raise error

    def running(self) -> bool:
        self._raise_errors()
        return self._waiter.is_alive()

    def _wait_until(self, done: Callable[[], bool]) -> None:
        since = time.monotonic()
        while not done():
            if not self.running() and not done():
                raise Stalled("the flowgraph ended before everything was sent")
            if self._count_samples():
                since = time.monotonic()
            if time.monotonic() - since > self._timeout:
                raise Stalled(f"nothing has taken the samples for {self._timeout:g} s")
            for pdu in self._way_back.acknowledgements() if self._harq and self._way_back else ():
                self._harq.to_basic_block()._post(pmt.intern("feedback"), pdu)
            time.sleep(_POLL_SECONDS)
        self._count_samples()

    def _count_samples(self) -> bool:
        """Whether there are more."""
        before, self.samples_sent = self.samples_sent, self._transmitter.nitems_written(0)
        return self.samples_sent != before

    def _queued(self) -> int:
        if self._transmitter.dropped():
            raise ValueError("a piece in this code and modulation is too long for a burst")
        if self._harq:
            if self._harq.dropped():
                raise ValueError("HARQ cannot send pieces of this code's size")
            return int(self._posted - self._harq.acknowledged() - self._harq.given_up())
        return int(self._posted - self._transmitter.bursts())

    def send(self, messages: Iterable[bytes]) -> None:
        """Returns when the transmitter has written them all, or HARQ is done with them."""
        for message in messages:
            self._wait_until(lambda: self._queued() < _BURSTS_AHEAD)
            pdu = pmt.cons(pmt.make_dict(), pmt.init_u8vector(len(message), list(message)))
            (self._harq or self._transmitter).to_basic_block()._post(_PORT, pdu)
            self._posted += 1
        self._wait_until(lambda: not self._queued())

    def finish(self) -> None:
        """Returns when what was sent has passed through every block."""
        if self._harq:
            return
        done = pmt.cons(pmt.intern("done"), pmt.from_long(1))
        self._transmitter.to_basic_block()._post(pmt.intern("system"), done)
        self._wait_until(lambda: not self.running())

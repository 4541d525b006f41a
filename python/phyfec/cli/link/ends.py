# SPDX-License-Identifier: GPL-3.0-or-later
"""What `phyfec link loopback`, `send` and `receive` do."""
import argparse
import collections
import contextlib
import math
import os
import shutil
import sys
import tempfile
import threading
import time
from typing import IO, Any, Callable, Iterator, Optional

import pmt

from ... import Code
from ...optional import progress_bar
from .. import FAILED, warn
from ..streams import Source, open_output
from . import paths
from .feedback import Feedback
from .flowgraph import Flowgraph, Stalled
from .pieces import Layout
from .transfer import Incoming, Outgoing, Ranges

_QUIET_SECONDS = 0.5  # without a burst, after which no more is on its way
_HOPELESS_ROUNDS = 3


def _progress(name: str, total: Optional[int], unit: str) -> Any:
    return progress_bar(desc=name, total=total, unit=unit, unit_scale=True, disable=None,
                        leave=False)


def _report(data_path: Optional[str], text: str) -> None:
    """Keeps clear of standard output where that carries the data."""
    print(text, file=sys.stderr if data_path in (None, "-") else sys.stdout)


class _Sender:
    def __init__(self, stack: contextlib.ExitStack, source: Source, code: Code) -> None:
        copy = stack.enter_context(tempfile.TemporaryFile())  # can seek, and cannot change
        shutil.copyfileobj(source.file, copy)
        self.file = Outgoing(copy, Layout(code))
        self.everything = [(0, self.file.pieces)]
        self.rounds = 0

    def messages(self, wanted: Ranges) -> Iterator[bytes]:
        """One round."""
        self.rounds += 1
        before = self.file.sent
        with _progress(f"round {self.rounds}", self.file.count(wanted), " pieces") as bar:
            for message in self.file.messages(wanted):
                yield message
                bar.update(self.file.sent - before - bar.n)

    def repair(self, one_round: Callable[[Ranges], Ranges], most_rounds: int) -> bool:
        """Sends what `one_round` returns as missing, until nothing is."""
        wanted = self.everything
        while wanted and self.rounds < most_rounds:
            wanted = one_round(wanted)
            if self.rounds >= _HOPELESS_ROUNDS and wanted and wanted[0][0] == 0 and (
                    wanted[0][1] >= self.file.pieces):
                break
        return not wanted

    def summary(self) -> str:
        pieces = self.file.pieces - 1
        return (f"sent      {self.file.size} bytes in {pieces} pieces; "
                f"{max(0, self.file.sent - pieces)} sent again; "
                f"{self.rounds} round{'s' * (self.rounds != 1)}")


class _Receiver:
    def __init__(self, stack: contextlib.ExitStack, path: Optional[str], code: Code) -> None:
        _check_writable(path)
        self._path = path
        self.file = Incoming(stack.enter_context(tempfile.TemporaryFile()), Layout(code))
        self.lock = threading.Lock()
        self.last_burst = self.last_piece = time.monotonic()
        self._verdicts: collections.Counter[str] = collections.Counter()
        self._snr_total = 0.0

    def deliver(self, pdu: Any) -> None:
        verdict, snr_db = (pmt.dict_ref(pmt.car(pdu), pmt.intern(key), pmt.PMT_NIL)
                           for key in ("verdict", "snr_db"))
        with self.lock:
            self._verdicts[pmt.symbol_to_string(verdict)] += 1
            self._snr_total += pmt.to_double(snr_db)
            self.last_burst = time.monotonic()
            if self.file.take(bytes(pmt.u8vector_elements(pmt.cdr(pdu)))):
                self.last_piece = self.last_burst

    def conclude(self, source: Source, before: str = "") -> int:
        """Writes the file only if it is whole."""
        failure, bursts = self.file.failure(), sum(self._verdicts.values())
        lines = [before] if before else []
        if bursts:
            counts = ", ".join(f"{count} {name}" for name, count in self._verdicts.most_common())
            lines.append(f"bursts    {bursts}: {counts}; SNR {self._snr_total / bursts:.1f} dB")
        if not failure:
            self.file.file.seek(0)
            with open_output(self._path, source) as out:
                shutil.copyfileobj(self.file.file, out)
                out.flush()
            lines.append(f"result    {self.file.size} bytes arrived intact (SHA-256 checked)")
        if lines:
            _report(self._path, "\n".join(lines))
        if failure:
            other_code = "; give both ends the same --code" * ("unknown_code" in self._verdicts)
            warn(failure + other_code)
        return FAILED if failure else 0


def _check_writable(path: Optional[str]) -> None:
    """Refuses before the transfer what would fail after it."""
    if path and path != "-":
        folder = os.path.dirname(path) or "."
        place = path if os.path.exists(path) else folder
        if os.path.isdir(path) or not os.path.isdir(folder) or not os.access(place, os.W_OK):
            raise ValueError(f"{path}: cannot be written")


def loopback(args: argparse.Namespace) -> int:
    code = Code(args.code)
    with contextlib.ExitStack() as stack:
        source = stack.enter_context(Source(args.input))
        receiver = _Receiver(stack, args.output, code)
        sender = _Sender(stack, source, code)

        def one_round(wanted: Ranges) -> Ranges:
            channel = paths.channel(args, args.seed + sender.rounds)
            with Flowgraph(args, code, [channel], True, receiver.deliver) as flowgraph:
                flowgraph.send(sender.messages(wanted))
                flowgraph.finish()
            return receiver.file.missing

        sender.repair(one_round, args.rounds)
        status = receiver.conclude(source, sender.summary())
    return status


def _end_block(args: argparse.Namespace, file: IO[bytes], sending: bool) -> Any:
    if args.uhd is not None:
        return paths.usrp_block(args, sending)
    if args.zmq is not None:
        return paths.zeromq_block(args.zmq, sending)
    return paths.FileSink(file) if sending else paths.FileSource(file)


def _way_back(stack: contextlib.ExitStack, address: Optional[str],
              sending: bool) -> Optional[Feedback]:
    return stack.enter_context(Feedback(address, sending)) if address else None


def send(args: argparse.Namespace) -> int:
    code = Code(args.code)
    with contextlib.ExitStack() as stack:
        source = stack.enter_context(Source(args.input))
        sender = _Sender(stack, source, code)
        feedback = _way_back(stack, args.feedback, True)
        chain = [_end_block(args, stack.enter_context(open_output(args.file, source)), True)]
        if math.isfinite(args.esn0) or args.cfo or args.ppm or len(args.taps) > 1:
            chain.insert(0, paths.channel(args, args.seed))
        with Flowgraph(args, code, chain, True) as flowgraph:
            def one_round(wanted: Ranges) -> Ranges:
                flowgraph.send(sender.messages(wanted))
                return feedback.ask(sender.file.transfer, args.timeout) if feedback else []

            for _ in range(args.repeat - 1):
                flowgraph.send(sender.messages(sender.everything))
            whole = sender.repair(one_round, sender.rounds + args.rounds)
            if args.uhd is not None:
                time.sleep(_QUIET_SECONDS)  # the radio's own buffers have yet to empty
            if not feedback:
                flowgraph.finish()
    _report(args.file or "", sender.summary())
    if not whole:
        raise Stalled(f"the receiver still lacks part of the file after {sender.rounds} rounds")
    return 0


def _listen(args: argparse.Namespace, flowgraph: Flowgraph, receiver: _Receiver,
            feedback: Optional[Feedback]) -> None:
    """Returns when the file is complete and the sender can end, or when no more will come."""
    file, asked = receiver.file, None
    receiver.last_piece = time.monotonic()
    with _progress("received", None, "B") as bar:
        while flowgraph.running():
            time.sleep(0.02)
            now = time.monotonic()
            asked = now if feedback and feedback.asked() else asked
            with receiver.lock:
                bar.total = file.size
                bar.update(min(file.received, file.size or file.received) - bar.n)
                quiet = now - max(receiver.last_burst, asked or 0) > _QUIET_SECONDS
                if feedback and asked and (quiet or not file.missing):
                    feedback.answer(file.transfer, file.missing,
                                    None if file.missing else file.failure())
                    asked = None
                    if not file.missing:
                        return
                # A radio's sender needs no listener; any other would stall if this end left early.
                if not feedback and not file.missing and (quiet or args.uhd is not None):
                    return
                if args.file is None and now - receiver.last_piece > args.timeout:
                    return


def receive(args: argparse.Namespace) -> int:
    code = Code(args.code)
    with contextlib.ExitStack() as stack:
        source = stack.enter_context(Source(os.devnull if args.file is None else args.file))
        receiver = _Receiver(stack, args.output, code)
        feedback = _way_back(stack, args.feedback, False)
        chain = [_end_block(args, source.file, False)]
        with Flowgraph(args, code, chain, deliver=receiver.deliver) as flowgraph:
            _listen(args, flowgraph, receiver, feedback)
        status = receiver.conclude(source)
    return status

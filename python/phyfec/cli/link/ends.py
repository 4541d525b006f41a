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
from typing import Any, Callable, Iterator, Optional

import pmt

from ... import Code
from ...optional import progress_bar
from .. import FAILED, radios, recordings, warn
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
    def __init__(self, stack: contextlib.ExitStack, source: Source, layout: Layout) -> None:
        copy = stack.enter_context(tempfile.TemporaryFile())  # can seek, and cannot change
        shutil.copyfileobj(source.file, copy)
        self.file = Outgoing(copy, layout)
        self.everything = [(0, self.file.pieces)]
        self.rounds = 0
        self.symbols = 0.0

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

    def summary(self, whole: bool) -> str:
        pieces = self.file.pieces - 1
        return (f"sent      {self.file.size} bytes in {pieces} pieces; "
                f"{max(0, self.file.sent - pieces)} sent again; "
                f"{self.rounds} round{'s' * (self.rounds != 1)}"
                + f"; {8 * self.file.size / max(self.symbols, 1):.3f} bit/symbol" * whole)


class _Receiver:
    def __init__(self, stack: contextlib.ExitStack, path: Optional[str], layout: Layout) -> None:
        self._path = path
        self.file = Incoming(stack.enter_context(tempfile.TemporaryFile()), layout)
        self.lock = threading.Lock()
        self.last_burst = self.last_piece = time.monotonic()
        self._verdicts: collections.Counter[str] = collections.Counter()
        self._snr_total = 0.0
        self.acknowledgements: collections.deque[Any] = collections.deque(maxlen=1024)
        self.diagnosis = ""

    def deliver(self, pdu: Any) -> None:
        """With HARQ, a burst is counted by its acknowledgement, and its payload comes apart."""
        verdict, snr_db, harq, block = (pmt.dict_ref(pmt.car(pdu), pmt.intern(key), pmt.PMT_NIL)
                                        for key in ("verdict", "snr_db", "harq", "block"))
        with self.lock:
            self.last_burst = time.monotonic()
            if pmt.is_null(block) or not pmt.is_null(harq):
                self._verdicts[pmt.symbol_to_string(verdict)] += 1
                self._snr_total += pmt.to_double(snr_db)
            if not pmt.is_null(harq):
                self.acknowledgements.append(pdu)
            elif self.file.take(bytes(pmt.u8vector_elements(pmt.cdr(pdu)))):
                self.last_piece = self.last_burst

    def conclude(self, before: str = "") -> int:
        """Writes the file only if it is whole."""
        failure, bursts = self.file.failure(), sum(self._verdicts.values())
        lines = [before] if before else []
        if bursts:
            counts = ", ".join(f"{count} {name}" for name, count in self._verdicts.most_common())
            lines.append(f"bursts    {bursts}: {counts}; SNR {self._snr_total / bursts:.1f} dB")
        if not failure:
            self.file.file.seek(0)
            with open_output(self._path) as out:
                shutil.copyfileobj(self.file.file, out)
                out.flush()
            lines.append(f"result    {self.file.size} bytes arrived intact (SHA-256 checked)")
        if lines:
            _report(self._path, "\n".join(lines))
        if failure:
            other_code = "; give both ends the same --code" * ("unknown_code" in self._verdicts)
            why = f"; {self.diagnosis}" * bool(self.diagnosis and not self.file.received)
            warn(failure + (other_code or why))
        return FAILED if failure else 0


def loopback(args: argparse.Namespace) -> int:
    code = Code(args.code)
    with contextlib.ExitStack() as stack:
        source = stack.enter_context(Source(args.input))
        receiver = _Receiver(stack, args.output, Layout(code, args.harq))
        sender = _Sender(stack, source, Layout(code, args.harq))

        def one_round(wanted: Ranges) -> Ranges:
            channel = paths.channel(args, args.seed + sender.rounds)
            with Flowgraph(args, code, channel, True, receiver.deliver) as flowgraph:
                flowgraph.send(sender.messages(wanted))
                flowgraph.finish()
            sender.symbols += flowgraph.samples_sent / args.samples_per_symbol
            receiver.diagnosis = flowgraph.diagnosis()
            return receiver.file.missing

        status = receiver.conclude(sender.summary(sender.repair(one_round, args.rounds)))
    return status


def _recorder(stack: contextlib.ExitStack, args: argparse.Namespace,
              recording: recordings.Recording) -> Any:
    frequency = args.freq if radios.is_chosen(args) else None
    return paths.FileSink(stack.enter_context(recordings.writing(recording, frequency)), recording)


def _sending_chain(stack: contextlib.ExitStack, args: argparse.Namespace) -> list[Any]:
    chain = []
    if math.isfinite(args.esn0) or args.cfo or args.ppm or args.doppler or len(args.taps) > 1:
        chain = paths.channel(args, args.seed) + [paths.Reframer(args.ppm)] * radios.is_chosen(args)
    if args.file is None:
        return chain + [radios.live_block(args, True)]
    recording = recordings.to_write(args.file, args.format, args.rate)
    return chain + [_recorder(stack, args, recording)]


def _way_back(stack: contextlib.ExitStack, address: Optional[str],
              sending: bool) -> Optional[Feedback]:
    return stack.enter_context(Feedback(address, sending)) if address else None


def send(args: argparse.Namespace) -> int:
    code = Code(args.code)
    with contextlib.ExitStack() as stack:
        source = stack.enter_context(Source(args.input))
        sender = _Sender(stack, source, Layout(code, args.harq))
        feedback = _way_back(stack, args.feedback, True)
        chain = _sending_chain(stack, args)
        with Flowgraph(args, code, chain, True, way_back=feedback) as flowgraph:
            def one_round(wanted: Ranges) -> Ranges:
                flowgraph.send(sender.messages(wanted))
                return feedback.ask(sender.file.transfer, args.timeout) if feedback else []

            for _ in range(args.repeat - 1):
                flowgraph.send(sender.messages(sender.everything))
            whole = sender.repair(one_round, sender.rounds + args.rounds)
            if radios.is_chosen(args):
                time.sleep(_QUIET_SECONDS)  # the radio's own buffers have yet to empty
            if not feedback:
                flowgraph.finish()
    sender.symbols = flowgraph.samples_sent / args.samples_per_symbol
    _report(args.file or "", sender.summary(whole))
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
            while feedback and receiver.acknowledgements:
                feedback.acknowledge(receiver.acknowledgements.popleft())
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
                if not feedback and not file.missing and (quiet or radios.is_chosen(args)):
                    return
                if args.file is None and now - receiver.last_piece > args.timeout:
                    return


def receive(args: argparse.Namespace) -> int:
    code = Code(args.code)
    with contextlib.ExitStack() as stack:
        recording = recordings.to_read(args.file or os.devnull, args.format, args.given_rate)
        args.rate = recording.rate or args.rate
        source = stack.enter_context(Source(recording.path))
        receiver = _Receiver(stack, args.output, Layout(code, args.harq))
        feedback = _way_back(stack, args.feedback, False)
        end = paths.FileSource(source.file, recording) if args.file else radios.live_block(args,
                                                                                           False)
        tap = args.record and _recorder(
            stack, args, recordings.to_write(args.record, None, args.rate, sigmf=True))
        with Flowgraph(args, code, [end], deliver=receiver.deliver, tap=tap) as flowgraph:
            _listen(args, flowgraph, receiver, feedback)
        receiver.diagnosis = flowgraph.diagnosis()
        status = receiver.conclude()
    return status

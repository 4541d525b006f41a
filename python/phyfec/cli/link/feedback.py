# SPDX-License-Identifier: GPL-3.0-or-later
"""The way back: over ZeroMQ, the sender asks what is missing and the receiver answers.
HARQ's acknowledgements come the same way, unasked."""
import json
from typing import Any, Iterator, Optional

import numpy as np
import pmt

from ...optional import require
from .flowgraph import Stalled
from ..radios import zmq_address
from .transfer import Ranges

_ACK = b"ack"
_NUMBERS = ("process", "block", "attempt")


class Feedback:
    def __init__(self, address: str, sending: bool) -> None:
        self._address = address
        self._zmq = zmq = require("zmq", "--feedback")
        self._context = zmq.Context()
        self._socket = self._context.socket(zmq.PAIR)
        try:
            (self._socket.bind if sending else self._socket.connect)(zmq_address(address))
        except zmq.ZMQError as error:
            self.__exit__()
            raise ValueError(f"cannot use --feedback {address}: {error}") from None

    def __enter__(self) -> "Feedback":
        return self

    def __exit__(self, *_: object) -> None:
        self._context.destroy(linger=1000)

    def ask(self, transfer: int, seconds: float) -> Ranges:
        """Nothing is missing only if the receiver has checked the whole file."""
        self._socket.sndtimeo = self._socket.rcvtimeo = int(1000 * seconds)
        try:
            self._socket.send(b"missing?")
            while (text := self._socket.recv()).startswith(_ACK):
                pass
            answer = json.loads(text)
            missing = [(max(0, int(first)), int(end)) for first, end in answer["missing"]]
            theirs, failure = answer["transfer"], answer["failure"]
        except self._zmq.Again:
            raise Stalled(f"no answer on --feedback {self._address} for {seconds:g} s") from None
        except (ValueError, TypeError, KeyError, OverflowError):
            raise Stalled(f"--feedback {self._address} is not a phyfec receiver") from None
        if failure or theirs not in (None, transfer):
            raise Stalled(f"the receiver says: {failure or 'it is taking another file'}")
        return missing

    def acknowledge(self, pdu: Any) -> None:
        meta = pmt.to_python(pmt.car(pdu))
        fields = {key: meta.get(key) for key in (*_NUMBERS, "snr_db")}
        text = json.dumps(fields | {"ok": list(pmt.u8vector_elements(pmt.cdr(pdu)))})
        try:
            self._socket.send(_ACK + text.encode(), self._zmq.DONTWAIT)
        except self._zmq.Again:
            pass  # as if lost on the air

    def acknowledgements(self) -> Iterator[Any]:
        while self._socket.poll(0):
            try:
                fields = json.loads(self._socket.recv()[len(_ACK):])
                meta = {key: int(fields[key]) for key in _NUMBERS}
                yield pmt.cons(pmt.to_pmt(meta | {"snr_db": float(fields["snr_db"])}),
                               pmt.to_pmt(np.array(fields["ok"], np.uint8)))
            except (ValueError, TypeError, KeyError, OverflowError):
                raise Stalled(f"--feedback {self._address} is not a phyfec receiver") from None

    def asked(self) -> bool:
        """Whether a question has come since the last call."""
        if not self._socket.poll(0):
            return False
        self._socket.recv()
        return True

    def answer(self, transfer: Optional[int], missing: Ranges, failure: Optional[str]) -> None:
        try:
            self._socket.send_json({"transfer": transfer, "missing": missing, "failure": failure},
                                   self._zmq.DONTWAIT)
        except self._zmq.Again:
            pass  # the sender has gone, which the receiver's own timeout reports

# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-fec's and libosmocore's decoders, called directly, one frame at a time.

Each contestant encodes with its own encoder, as their bit orders differ; code, noise level and
payloads are the same. What Python spends on a call is measured and taken off the peer's time.
"""
import ctypes
import ctypes.util
import tempfile
import time
from typing import Any, Callable, NamedTuple

import numpy as np
from gnuradio import fec, phyfec

from .signals import received, timed, to_int8, to_llrs

Decode = Callable[[np.ndarray], tuple[np.ndarray, float]]


class Contestant(NamedTuple):
    name: str
    payload_bits: int
    encode: Callable[[np.ndarray], np.ndarray]
    decode: Decode  # from int8 soft values to payloads and CPU seconds


class Turn(NamedTuple):
    mbps: float
    block_errors: int


def take_turn(contestant: Contestant, esn0_db: float, frames: int, seed: int) -> Turn:
    payload = np.random.default_rng(seed).integers(0, 2, (frames, contestant.payload_bits), "u1")
    soft = to_int8(received(contestant.encode(payload), esn0_db, seed))
    decoded, seconds = contestant.decode(soft)
    return Turn(payload.size / seconds / 1e6, int((decoded != payload).any(axis=1).sum()))


def ours(code: phyfec.Code) -> Contestant:
    def decode(soft: np.ndarray) -> tuple[np.ndarray, float]:
        result, seconds = timed(code.decode, soft)
        return result.payload | 2 * ~result.accepted[:, None], seconds  # rejected counts as wrong
    return Contestant(f"gr-phyfec ({code.isa})", code.payload_bits, code.encode, decode)


def call_each(function: Callable[..., Any], pointer: Callable[[int], Any], frames: np.ndarray,
              width: int, *first: Any) -> tuple[np.ndarray, float]:
    """function(*first, input, output) for each frame. Both get slack, which some peers touch."""
    inputs = np.pad(frames, ((0, 0), (0, 64)))
    outputs = np.zeros((len(frames), width + 64), np.uint8)
    calls = [(*first, pointer(i.ctypes.data), pointer(o.ctypes.data))
             for i, o in zip(inputs, outputs)]
    start = time.thread_time()
    for arguments in calls:
        function(*arguments)
    return outputs[:, :width], time.thread_time() - start


def capsule(address: int) -> Any:
    new = ctypes.PYFUNCTYPE(ctypes.py_object, *[ctypes.c_void_p] * 3)
    return new(("PyCapsule_New", ctypes.pythonapi))(address, None, None)


def gr_fec(name: str, encoder: Any, decoder: Any,
           convert: Callable[[np.ndarray], np.ndarray]) -> Contestant:
    k, n = encoder.get_input_size(), encoder.get_output_size()
    idle = fec.dummy_decoder.make(1)

    def decode(soft: np.ndarray) -> tuple[np.ndarray, float]:
        payload, seconds = call_each(decoder.generic_work, capsule, convert(soft), k)
        return payload, seconds - call_each(idle.generic_work, capsule, soft, k)[1]
    return Contestant(f"gr-fec {name}", k,
                      lambda bits: call_each(encoder.generic_work, capsule, bits, n)[0], decode)


def cc_decoder(code: phyfec.Code, _esn0_db: float) -> Contestant:
    shape = code.payload_bits, 7, 2, [0o155, 0o117]  # 133 and 171, the newest input lowest
    return gr_fec("cc_decoder", fec.cc_encoder.make(*shape, mode=fec.CC_TAILBITING),
                  fec.cc_decoder.make(*shape, mode=fec.CC_TAILBITING),
                  lambda soft: soft.view(np.uint8) ^ 128)


def wifi_648_checks(code: phyfec.Code) -> np.ndarray:
    """The standard's matrix: its parity half is a fixed staircase, and the encoder gives the rest.
    """
    z, k = 27, code.payload_bits
    identity = np.eye(z, dtype=int)
    staircase = np.kron(np.eye(12, k=1, dtype=int) + np.diag([0] + [1] * 11), identity)
    for row, shift in (0, 1), (6, 0), (11, 1):
        staircase[row * z:(row + 1) * z, :z] = np.roll(identity, shift, axis=1)
    checks = np.hstack([staircase @ code.encode(np.eye(k, dtype="u1"))[:, k:].T % 2, staircase])
    assert checks.sum(axis=1).max() == 8
    return checks


def alist(checks: np.ndarray) -> str:
    columns, rows = ([np.flatnonzero(line) + 1 for line in m] for m in (checks.T, checks))
    weights = [[len(line) for line in lines] for lines in (columns, rows)]
    lines: list[Any] = [checks.T.shape, map(max, weights), *weights, *columns, *rows]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def ldpc_decoder(code: phyfec.Code, esn0_db: float) -> Contestant:
    with tempfile.NamedTemporaryFile("w") as file:
        print(alist(wifi_648_checks(code)), file=file, flush=True)
        encoder = fec.ldpc_encoder_make(file.name)
        # It takes its input over 2 sigma^2 as the LLR. Symbols with their true sigma would come
        # out four times too weak, and nothing would decode.
        decoder = fec.ldpc_decoder.make(file.name, 0.5 ** 0.5, 20)
    return gr_fec("ldpc_decoder", encoder, decoder, lambda soft: to_llrs(soft, esn0_db))


def polar_frozen_bits(code: phyfec.Code) -> list[int]:
    """The transform is its own inverse, so it shows which inputs the encoder leaves at zero."""
    n = code.coded_bits
    words = code.encode(np.eye(code.payload_bits, dtype=np.uint8))
    for stage in range(n.bit_length() - 1):
        pairs = words.reshape(-1, 2, 1 << stage)
        pairs[:, 0] ^= pairs[:, 1]
    return np.flatnonzero(~words.any(axis=0)).tolist()


def polar_list_decoder(code: phyfec.Code, esn0_db: float) -> Contestant:
    frozen = polar_frozen_bits(code)
    shape = code.coded_bits, code.coded_bits - len(frozen), frozen, [0] * len(frozen)
    return gr_fec("polar_decoder_sc_list (has no CRC)", fec.polar_encoder.make(*shape),
                  fec.polar_decoder_sc_list.make(8, *shape), lambda soft: to_llrs(soft, esn0_db))


class OsmoConvCode(ctypes.Structure):
    _fields_ = [*((name, ctypes.c_int) for name in ("N", "K", "len", "term")),
                *((name, ctypes.c_char_p) for name in (
                    "next_output", "next_state", "next_term_output", "next_term_state",
                    "puncture"))]


def libosmocore(code: phyfec.Code, _esn0_db: float) -> Contestant:
    path = ctypes.util.find_library("osmocore")
    if not path:
        raise FileNotFoundError("libosmocore is not installed")
    library, tail_biting, k = ctypes.CDLL(path), 2, code.payload_bits
    outputs = bytes(sum((contents & taps).bit_count() % 2 << place
                        for place, taps in enumerate((0o127, 0o117, 0o155)))
                    for contents in range(128))
    trellis = ctypes.pointer(OsmoConvCode(3, 7, k, tail_biting, outputs, bytes(range(64)) * 2))

    def decode(soft: np.ndarray) -> tuple[np.ndarray, float]:
        payload, seconds = call_each(library.osmo_conv_decode, ctypes.c_void_p, -soft, k, trellis)
        _, idle = call_each(library.osmo_conv_get_input_length, ctypes.c_void_p, soft, k, trellis)
        return payload, seconds - idle
    return Contestant("libosmocore", k, code.encode, decode)


# The peer, our description, Es/N0 in dB, and the frames of a turn: ours and the peer's.
WORKLOADS = [
    (libosmocore, "tbcc:payload=40", -1.77, (20_000, 20_000)),
    (cc_decoder, "tbcc:payload=4096,polys=133+171", 1.0, (400, 400)),
    (ldpc_decoder, "wifi-ldpc:n=648,rate=1/2,iterations=20", -0.51, (10_000, 500)),
    (polar_list_decoder, "polar:n=1024,payload=512,crc=11,list=8", -1.26, (2000, 100)),
]

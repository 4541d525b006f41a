# SPDX-License-Identifier: GPL-3.0-or-later
"""Speed, latency and error rate of a code, on one core."""
import time
from typing import Any, Callable, NamedTuple, Optional

import numpy as np

from .decibels import esn0_over_ebn0, noise_deviation
from .phyfec_python import Code

# The operating points at which open decoders are compared: a description and Es/N0 in dB.
WORKLOADS = {
    "nr-sch:tbs=8424,rate=340/1024,g=25344,qm=2,iterations=10": -3.70,
    "nr-sch:tbs=8424,rate=866/1024,g=9984,qm=2,iterations=10": 2.70,
    "nr-ldpc:bg=2,z=52,iterations=10": -5.69,
    "wifi-ldpc:n=648,rate=1/2,iterations=20": -0.51,
    "wifi-ldpc:n=1944,rate=1/2,iterations=20": -1.26,
    "polar:n=1024,payload=512,crc=11,list=8": -1.26,
    "polar:n=1024,payload=512,crc=11,list=8,full_list=1": -1.26,
    "polar:n=4096,payload=2016,crc=32,construction=ga,design=-1.78,list=32": -1.78,
    "polar:n=1024,payload=512,crc=none,list=1": -0.36,
    "tbcc:payload=40": -1.77,
    "tbcc:payload=4096,polys=133+171": 1.0,
    "nr-ldpc:bg=1,z=384": -3.70,
    "lte-sch:tbs=6120,g=18444,qm=2": -4.02,
    "lte-sch:tbs=488,g=1548,qm=2": -3.40,
}
BATCH_VALUES = 1 << 19
SINGLE_FRAMES = 32  # of each batch


class Measurement(NamedTuple):
    """Speeds are payload Mbit/s in batches; `mbps` and the latencies are from int8 soft values."""

    code: str
    isa: str
    esn0_db: float
    frames: int
    block_errors: int
    block_error_rate: float
    mbps: float
    float32_mbps: float
    encode_mbps: float
    latency_median_us: float
    latency_p99_us: float
    create_ms: float
    memory_bytes: int


def _seconds(call: Callable[[Any], object], argument: object) -> float:
    start = time.perf_counter()
    call(argument)
    return time.perf_counter() - start


def _draw(code: Code, frames: int, rng: np.random.Generator) -> np.ndarray:
    payload = rng.integers(0, 2, (frames, code.payload_bits), np.uint8)
    payload[:, code.taken_as_zero] = 0
    return payload


def _transmit(coded: np.ndarray, esn0_db: float,
              rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """BPSK in white noise, as float32 and as int8 with room for four standard deviations."""
    deviation = noise_deviation(esn0_db)
    soft = rng.standard_normal(coded.shape, np.float32) * np.float32(deviation) + coded + coded - 1
    return soft, np.clip(np.rint(soft * (127 / (1 + 4 * deviation))), -127, 127).astype(np.int8)


def _working_point(code: Code, rng: np.random.Generator) -> float:
    """A workload's own Es/N0; else the lowest, in steps of 1/4 dB, with about 1% block errors."""
    for description, esn0_db in WORKLOADS.items():
        if Code(description).description == code.description:
            return esn0_db
    frames = max(4, min(300, 4 * BATCH_VALUES // code.coded_bits))
    payload = _draw(code, frames, rng)
    coded = code.encode(payload)
    high = round(esn0_over_ebn0(code.payload_bits, code.coded_bits)) + 14.0
    for step in (8, 4, 2, 1, 0.5, 0.25):
        if _errors(code, _transmit(coded, high - step, rng)[1], payload) <= frames / 100:
            high -= step
    return high


def _errors(code: Code, soft: np.ndarray, payload: np.ndarray) -> int:
    result = code.decode(soft)
    return int(np.sum(~result.accepted | (result.payload != payload).any(axis=1)))


def measure(description: str, esn0_db: Optional[float] = None, seconds: float = 2.0) -> Measurement:
    """Decodes fresh random frames for about `seconds`. Times are of the Python calls, and speeds
    the median over batches, which leaves out those that another process interrupted."""
    code, rng = Code(description), np.random.default_rng(1)
    create = min(_seconds(Code, description) for _ in range(3))
    esn0_db = _working_point(code, rng) if esn0_db is None else esn0_db
    batch = BATCH_VALUES // code.coded_bits // 32 * 32 or max(1, BATCH_VALUES // code.coded_bits)
    times: list[list[float]] = []
    latencies: list[float] = []
    errors, end = 0, time.monotonic() + seconds
    while not times or time.monotonic() < end:
        payload = _draw(code, batch, rng)
        floats, int8s = _transmit(code.encode(payload), esn0_db, rng)
        # The first single frames only warm the caches again, after the noise was made.
        singles = int8s[:min(SINGLE_FRAMES, batch // 4 + 1)]
        latencies += [_seconds(code.decode, frame) for frame in singles][min(3, len(singles) - 1):]
        # The two types take turns at going first, as the second meets branches already learnt.
        turn = 1 if len(times) % 2 else -1
        decodes = [_seconds(code.decode, soft) for soft in (int8s, floats)[::turn]][::turn]
        times.append([*decodes, _seconds(code.encode, payload)])
        errors += _errors(code, int8s, payload)
    int8, float32, encode = (batch * code.payload_bits / np.median(times, axis=0) / 1e6).tolist()
    median, p99 = (1e6 * np.percentile(latencies, [50, 99])).tolist()
    frames = batch * len(times)
    return Measurement(code.description, code.isa, esn0_db, frames, errors, errors / frames, int8,
                       float32, encode, median, p99, 1e3 * create, code.memory_bytes)

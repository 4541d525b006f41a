# SPDX-License-Identifier: GPL-3.0-or-later
"""The stream Encoder and Decoder between a repeating source and a null sink."""
import pathlib
import time
from typing import Any, Callable, Iterator, NamedTuple

import numpy as np
from gnuradio import blocks, gr, phyfec

from .signals import received, timed, to_int8

CODED_BITS = 1 << 20  # that the source repeats
TURN_SECONDS = 0.1


class Speeds(NamedTuple):
    """In payload Mbit/s."""
    library: float
    thread: float
    clock: float


def thread_seconds(block: Any) -> float:
    """The CPU time of the thread that the scheduler named after the block. It shortens
    names, and one flowgraph runs at a time, so the first letters will do."""
    name = block.name()[:10]
    for task in pathlib.Path("/proc/self/task").iterdir():
        if (task / "comm").read_text().startswith(name):
            return int((task / "schedstat").read_text().split()[0]) * 1e-9
    raise RuntimeError(f"no thread is named {name}")


def library_frame_rate(function: Callable[[np.ndarray], Any], values: np.ndarray) -> float:
    calls, seconds = 0, 0.0
    while seconds < TURN_SECONDS / 2:
        calls, seconds = calls + 1, seconds + timed(function, values)[1]
    return calls * len(values) / seconds


def block_frame_rates(source: Any, block: Any) -> tuple[float, float]:
    """Frames a second of the block's thread, and of the clock."""
    def sample() -> np.ndarray:
        return np.array([thread_seconds(block), time.perf_counter(), block.frames()])

    source.rewind()  # or the frames would be out of step, and decoded as noise
    flowgraph = gr.top_block()
    flowgraph.connect(source, block, blocks.null_sink(1))
    flowgraph.start()
    warm = block.frames() + 100
    while block.frames() < warm:
        time.sleep(0.01)
    before = sample()
    while (change := sample() - before)[0] < TURN_SECONDS:
        time.sleep(TURN_SECONDS)
    flowgraph.stop()
    flowgraph.wait()
    return change[2] / change[0], change[2] / change[1]


def compare(function: Callable[[np.ndarray], Any], make_block: Callable[[], Any],
            values: np.ndarray, turns: int) -> Iterator[float]:
    """The frame rates, in the order of Speeds, of the turn with the median share."""
    if values.dtype == np.float32:
        source = blocks.vector_source_f(values.ravel().tolist(), True)
    else:
        source = blocks.vector_source_b(values.view(np.uint8).ravel().tolist(), True)
    rates = [(library_frame_rate(function, values), *block_frame_rates(source, make_block()))
             for _ in range(turns)]
    return iter(sorted(rates, key=lambda turn: turn[1] / turn[0])[turns // 2])


def measure(code: phyfec.Code, esn0_db: float, turns: int) -> Iterator[tuple[str, Speeds]]:
    gr.logging().set_default_level(gr.log_levels.err)  # a stop may fall inside a frame
    shape = CODED_BITS // code.coded_bits, code.payload_bits
    payload = np.random.default_rng(1).integers(0, 2, shape, np.uint8)
    soft = received(code.encode(payload), esn0_db, 1)
    for name, function, make_block, values in [
            ("Decoder, float32", code.decode, lambda: phyfec.decoder(code), soft),
            ("Decoder, int8", code.decode, lambda: phyfec.decoder(code, int8=True), to_int8(soft)),
            ("  rejections tagged", code.decode,
             lambda: phyfec.decoder(code, int8=True, tag_accepted=False), to_int8(soft)),
            ("Encoder", code.encode, lambda: phyfec.encoder(code), payload)]:
        rates = compare(function, make_block, values, turns)
        yield name, Speeds(*(rate * code.payload_bits / 1e6 for rate in rates))

# SPDX-License-Identifier: GPL-3.0-or-later
"""The PDU blocks' speed, and the time that one frame takes through a running flowgraph."""
import os
import statistics
import time
from typing import Any, Callable, Iterator

import numpy as np
import pmt
from gnuradio import blocks, gr, pdu, phyfec

from .signals import received
from .streams import library_frame_rate, thread_seconds

FRAMES = 100
QUEUED = 4000  # PDUs
SINGLES = 300


def post(block: Any, port: str, message: Any) -> None:
    block.to_basic_block()._post(pmt.intern(port), message)


def wait_for(done: Callable[[], int], count: int) -> None:
    while done() < count:
        os.sched_yield()


def pdu_rate(block: Any, out_port: str, pdus: list[Any]) -> float:
    """PDUs a second of the block's thread, while it has a queue to work on."""
    flowgraph, store = gr.top_block(), blocks.message_debug()
    flowgraph.msg_connect(block, out_port, store, "store")
    for i in range(QUEUED):
        post(block, "in", pdus[i % len(pdus)])
    flowgraph.start()
    while store.num_messages() < QUEUED:
        time.sleep(0.01)
    seconds = thread_seconds(block)
    flowgraph.stop()
    flowgraph.wait()
    return QUEUED / seconds


def latency(flowgraph: Any, send: Callable[[Any], None], done: Callable[[], int],
            pdus: list[Any]) -> float:
    """The median, in microseconds, from posting a frame to seeing its payload in the next block."""
    flowgraph.start()
    times = []
    for i in range(SINGLES):
        time.sleep(0.0005)
        start = time.perf_counter()
        send(pdus[i % len(pdus)])
        wait_for(done, i + 1)
        times.append(time.perf_counter() - start)
    flowgraph.stop()
    flowgraph.wait()
    return 1e6 * statistics.median(times)


def pdu_latency(block: Any, in_port: str, out_port: str, pdus: list[Any]) -> float:
    flowgraph, store = gr.top_block(), blocks.message_debug()
    flowgraph.msg_connect(block, out_port, store, "store")
    return latency(flowgraph, lambda frame: post(block, in_port, frame), store.num_messages, pdus)


def stream_latency(code: phyfec.Code, pdus: list[Any]) -> float:
    flowgraph, source = gr.top_block(), pdu.pdu_to_tagged_stream(gr.types.float_t, "frame")
    sink = blocks.null_sink(1)
    flowgraph.connect(source, phyfec.decoder(code), sink)
    return latency(flowgraph, lambda frame: post(source, "pdus", frame),
                   lambda: sink.nitems_read(0) // code.payload_bits, pdus)


def measure(code: phyfec.Code, esn0_db: float) -> Iterator[str]:
    """With one frame in each PDU, of those that the code accepts."""
    payload = np.random.default_rng(1).integers(0, 2, (FRAMES, code.payload_bits), np.uint8)
    soft = received(code.encode(payload), esn0_db, 1)
    soft = soft[code.decode(soft).accepted]
    frames = [pmt.cons(pmt.make_dict(), pmt.init_f32vector(len(row), row)) for row in soft]
    messages = [pmt.cons(pmt.make_dict(), pmt.init_u8vector(len(row), row)) for row in payload]
    for name, batch, block, port, pdus in [
            ("PDU Decoder", library_frame_rate(code.decode, soft),
             phyfec.pdu_decoder(code, packed=False), "accepted", frames),
            ("PDU Encoder", library_frame_rate(code.encode, payload),
             phyfec.pdu_encoder(code, packed=False), "out", messages)]:
        rate = pdu_rate(block, port, pdus)
        yield (f"{name:20} library {1e6 / batch:8.2f} us a frame   block {1e6 / rate:8.2f} us, "
               f"{rate * code.payload_bits / 1e6:.0f} Mbit/s")
    ours = pdu_latency(phyfec.pdu_decoder(code, packed=False), "in", "accepted", frames)
    stock = pdu_latency(pdu.pdu_remove(pmt.intern("none")), "pdus", "pdus", frames)
    yield (f"{'latency':20} Decoder {stream_latency(code, frames):.0f} us   PDU Decoder "
           f"{ours:.0f} us   a stock block that does nothing {stock:.0f} us")

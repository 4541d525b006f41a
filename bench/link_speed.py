# SPDX-License-Identifier: GPL-3.0-or-later
"""How fast the Burst Receiver takes back-to-back bursts, and whether its memory grows.

    scripts/run python3 bench/link_speed.py [MILLIONS OF SAMPLES]

Time is the CPU time of the whole flowgraph: a repeating source, the receiver and a Link Monitor.
"""
import os
import sys
import time

import numpy as np
import pmt
from gnuradio import blocks, channels, gr, phyfec
from gnuradio.phyfec.decibels import sample_deviation

CODE = "wifi-ldpc:n=1944,rate=1/2"
CASES = ((1500, "qpsk", 10), (1500, "qpsk", 2), (117, "qpsk", 2), (1500, "qpsk", -1),
         (1500, "256qam", 25), (1500, "qpsk", -30))  # bytes, modulation, Es/N0 in dB


def recording(size: int, modulation: str, esn0_db: float) -> list[complex]:
    transmitter = phyfec.burst_transmitter(CODE, modulation, padding=0)
    rng, block = np.random.default_rng(1), transmitter.to_basic_block()
    for _ in range(30_000 // size):
        data = pmt.init_u8vector(size, list(rng.bytes(size)))
        block._post(pmt.intern("in"), pmt.cons(pmt.make_dict(), data))
    block._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    noise = sample_deviation(esn0_db, 0.25, 2)
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(transmitter, channels.channel_model(noise, 0.02, 1 + 20e-6, [1], 1), sink)
    flowgraph.run()
    return list(sink.data())


def resident_mb() -> float:
    with open("/proc/self/statm") as figures:
        return int(figures.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def measure(samples: list[complex], count: int) -> str:
    flowgraph = gr.top_block()
    receiver, monitor = phyfec.burst_receiver(CODE), phyfec.link_monitor()
    flowgraph.connect(blocks.vector_source_c(samples, True), receiver)
    for port in ("accepted", "rejected"):
        flowgraph.msg_connect(receiver, port, monitor, "in")
    flowgraph.start()
    marks = []
    for target in (count // 10, count):
        while receiver.nitems_read(0) < target:
            time.sleep(0.02)
        marks.append(np.array([receiver.nitems_read(0), time.process_time(), resident_mb()]))
    flowgraph.stop()
    flowgraph.wait()
    read, seconds, growth = marks[1] - marks[0]
    bursts = sum(monitor.verdicts().values())
    return f"{read / seconds / 1e6:9.1f}  {bursts:7}  {monitor.error_rate():6.3f}  {growth:9.2f}"


def main() -> None:
    count = int(1e6 * float(sys.argv[1] if len(sys.argv) > 1 else 100))
    print("bytes  modulation  Es/N0  Msample/s   bursts  errors  growth MB")
    for size, modulation, esn0_db in CASES:
        figures = measure(recording(size, modulation, esn0_db), count)
        print(f"{size:5}  {modulation:10}  {esn0_db:5}  {figures}", flush=True)


if __name__ == "__main__":
    main()

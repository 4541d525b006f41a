# SPDX-License-Identifier: GPL-3.0-or-later
"""HARQ: what sharing the soft buffer gains, and goodput where interference hits some code blocks.

    scripts/run python3 bench/harq.py        # also writes docs/images/harq-goodput.png
"""
import pathlib

import numpy as np
from gnuradio import phyfec
from gnuradio.phyfec.decibels import noise_power
from matplotlib.figure import Figure

PLOT = pathlib.Path(__file__).resolve().parents[1] / "docs/images/harq-goodput.png"
BLOCK = "nr-sch:tbs=67368,rate=0.7,g=96000,qm=2"  # eight code blocks of 12000 coded bits
SCHEMES = {  # all hold 96000 soft values
    "whole block again": "cbgs=1,tbs_lbrm=64000",
    "failed groups again": "cbgs=8,tbs_lbrm=64000",
    "failed groups, buffer shared out again": "cbgs=8,soft_buffer=96000",
}
SLOT, HIT_SHARE, HIT_DB = 12000, 0.2, 10
rng = np.random.default_rng(1)


def llrs(coded: np.ndarray, esn0_db: float, hit_share: float = 0) -> np.ndarray:
    """BPSK. Each slot's noise rises by HIT_DB with the given chance, which the receiver knows."""
    slots = coded.reshape(-1, SLOT)
    hits = rng.random((len(slots), 1)) < hit_share
    variance = (noise_power(esn0_db - HIT_DB * hits) / 2).astype(np.float32)
    heard = rng.standard_normal(slots.shape, np.float32) * np.sqrt(variance) + slots + slots - 1
    return (2 * heard / variance).ravel()


def half_delivered_at(buffer: str, trials: int = 400) -> float:
    """The Es/N0 at which the second of two blocks passes half the time after one repeat."""
    block = f"nr-sch:tbs=12040,rate=340/1024,qm=2,cbgs=2,{buffer}"
    first, second = phyfec.Code(block + ",g=24000"), phyfec.Code(block + ",g=12000,rv=2,cbgti=01")
    receiver, levels = phyfec.HarqReceiver(block), np.arange(-5.8, -4.75, 0.1)
    passed = np.zeros(len(levels))
    for index, _ in np.ndindex(len(levels), trials):
        bits = rng.integers(0, 2, first.payload_bits, np.uint8)
        receiver.receive(llrs(first.encode(bits), levels[index]), new_data=True)
        passed[index] += receiver.receive(llrs(second.encode(bits), levels[index]), rv=2,
                                          cbgti="01", new_data=False).group_ok[1]
    return float(np.interp(trials / 2, passed, levels))


def goodput(keys: str, esn0_db: float, blocks: int = 200) -> float:
    """Payload bits delivered for each BPSK symbol sent."""
    sender = phyfec.HarqTransmitter(f"{BLOCK},{keys}")
    receiver = phyfec.HarqReceiver(f"{BLOCK},{keys}")
    delivered = symbols = 0
    for _ in range(blocks):
        sender.submit(rng.integers(0, 2, receiver.payload_bits, np.uint8))
        while sent := sender.transmit():
            result = receiver.receive(llrs(sent.coded, esn0_db, HIT_SHARE), sent.rv, sent.cbgti,
                                      sent.new_data)
            sender.feedback(result.group_ok, sent.process, sent.block, sent.attempt)
            symbols += sent.coded.size
        delivered += sender.outcomes()[0].acknowledged
    return delivered * receiver.payload_bits / symbols


def main() -> None:
    for buffer in ("soft_buffer=24000", "tbs_lbrm=16000"):
        print(f"{buffer}: half delivered at {half_delivered_at(buffer):.2f} dB", flush=True)
    for keys in "", ",rounding=up", ",group_crc=16", ",min_rate=1/2", ",weights=2+2+2+2+3+3+3+3":
        points = phyfec.simulate(
            f"{BLOCK},cbgs=8,soft_buffer=96001{keys}", esn0=[0, 4, 8], channel="rayleigh",
            coherence=SLOT, harq=4, frames=300, jobs=2)
        print(keys or "plain", *(f"{point.goodput:.3f}" for point in points), flush=True)
    levels = np.arange(-4, 13.0)
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    print("Es/N0 dB", *(f"{level:5.0f}" for level in levels))
    for (label, keys), marker in zip(SCHEMES.items(), "os^"):
        curve = [goodput(keys, level) for level in levels]
        print(" " * 8, *(f"{value:5.3f}" for value in curve), label, flush=True)
        axes.plot(levels, curve, marker=marker, markersize=4, label=label)
    axes.set(xlabel="Es/N0 outside the interference (dB)", ylabel="Goodput (bits a symbol)", ylim=0)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(PLOT, dpi=100)


if __name__ == "__main__":
    main()

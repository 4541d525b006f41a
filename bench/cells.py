# SPDX-License-Identifier: GPL-3.0-or-later
"""What the cell receivers find in the captures of ../shared, what a list gains there, how weak a
cell they hear, and their speed."""
import collections
import json
import pathlib
import sys
import time

import numpy as np
from gnuradio import phyfec
from gnuradio.phyfec.cli import recordings

ROOT = pathlib.Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "tests/python"))
import air  # noqa: E402

LISTS = (1, 8, 32)


def captures() -> None:
    totals: collections.Counter[tuple[str, int]] = collections.Counter()
    for line in (ROOT.parent / "shared/captures/index.jsonl").read_text().splitlines():
        if (entry := json.loads(line))["standard"] == "wifi":
            continue
        found = recordings.to_read(str(ROOT.parent / "shared/captures" / entry["capture"]), None,
                                   None)
        samples, start = found.decode(pathlib.Path(found.path).read_bytes()), time.process_time()
        frames = air.hear(entry["standard"], samples, found.rate, found.frequency or 0)
        print(f"{entry['capture']}: {time.process_time() - start:.2f} s; cells",
              sorted({f["cell"] for f in frames}), "with SIB1 from",
              sorted({f["cell"] for f in frames if "mcc" in f}))
        known = {(f["cell"], f["frame_number"] // 4): f["bytes"] for f in air.good(frames, "bch")}
        for frame in (f for f in frames if entry["standard"] == "lte" and f["channel"] == "bch"):
            true = bytearray(next(b for (cell, _), b in known.items() if cell == frame["cell"]))
            true[0] = true[0] & 0xfc | frame["frame_number"] >> 8
            true[1] = true[1] & 3 | frame["frame_number"] & 0xfc
            kind = "weak" if frame["snr_db"] < -1.5 else "strong"
            totals[kind, 0] += 1
            for size in LISTS:
                result = phyfec.Code(f"{frame['code']},list={size}").decode(frame["soft"])
                right = np.packbits(result.payload).tobytes() == true
                totals[kind if right else "wrong", size] += result.accepted
    for kind in "strong", "weak", "wrong":
        print(f"{kind} LTE broadcast frames: {totals[kind, 0]}; decoded with a list of",
              ", ".join(f"{size}: {totals[kind, size]}" for size in LISTS))


def sensitivity() -> None:
    rng, clean = np.random.default_rng(1), air.Cell(77, ports=2).frames(9)
    for snr_db in range(-15, -8):
        found = 0
        for _ in range(20):
            samples = air.faded(clean, 1.92e6, rng)[rng.integers(19200):][:153_600]
            samples = samples + air.noise(len(samples), rng, 10 ** (-snr_db / 10))
            found += bool(air.hear("lte", air.turned(samples, rng.uniform(-0.1, 0.1)), 1.92e6))
        print(f"LTE at {snr_db} dB a resource element: found in {found} of 20 searches of 80 ms")


def following(standard: str, name: str, samples: np.ndarray, rate: float, frequency: float) -> None:
    samples = samples + air.noise(len(samples), np.random.default_rng(1), 0.1)
    listener, rounds = phyfec.Listener(standard, rate, frequency), round(4 * rate / len(samples))
    for _ in range(rounds):
        listener.push(samples)
    start, seconds = time.process_time(), rounds * len(samples) / rate
    good = sum(len(air.good(listener.push(samples), "bch")) for _ in range(rounds))
    print(f"{name} at {rate / 1e6:g} Msample/s: {(time.process_time() - start) / seconds:.0%} of a "
          f"core, {good / seconds:.0f} broadcast frames a second")


def speed() -> None:
    for blocks, tdd, rate in ((50, False, 15.36e6), (50, False, 10e6), (50, True, 15.36e6),
                              (100, False, 20e6)):
        cell = air.Cell(5, blocks, 2, tdd)
        following("lte", f"a {blocks // 5} MHz {'TDD' if tdd else 'FDD'} cell",
                  air.resampled(cell.frames(32).sum(axis=0), rate / cell.rate), rate, 1.8e9)
    block = air.nr_block(5, np.zeros(32, np.uint8), 512)
    following("nr", "a 5G cell", np.pad(block, (999, 306_201 - len(block))), 15.36e6, 3501.12e6)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("captures", "speed", "sensitivity"):
        {"captures": captures, "speed": speed, "sensitivity": sensitivity}[part]()

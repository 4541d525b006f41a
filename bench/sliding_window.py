# SPDX-License-Identifier: GPL-3.0-or-later
"""The sliding window: what a copy does for the second word, what a wrong one risks, and the window
against two plain words at equal total energy.

    scripts/run python3 bench/sliding_window.py [copy] [wrong] [energy]
"""
import argparse
import itertools
import math
import time
from typing import Callable

import numpy as np
from gnuradio import phyfec

CHUNK = 1000
TARGET = 0.01
SIZES = "sliding-polar:n=1024,payload=496"
WINDOWS = ["shared=64", "shared=64,shared_at=weakest", "shared=128,shared_at=weakest",
           "shared=256,shared_at=weakest"]
GAPS_DB = [0, 3, 6, 10]
FIRST, SECOND = np.meshgrid(*[np.arange(-7, 4, 0.02)] * 2)  # Es/N0 at the receiver

rng = np.random.default_rng(1)

Trial = Callable[[float], list[np.ndarray]]  # from a level to flags for CHUNK frames
Curve = Callable[[np.ndarray], np.ndarray]


def linear(db: np.ndarray | float) -> np.ndarray:
    return np.power(10.0, np.divide(db, 10))


def draw(bits: int) -> np.ndarray:
    return rng.integers(0, 2, (CHUNK, bits), np.uint8)


def noisy(symbols: np.ndarray, esn0_db: float) -> np.ndarray:
    """`esn0_db` is that of a symbol of amplitude 1."""
    deviation = math.sqrt(0.5 / linear(esn0_db))
    return symbols + rng.standard_normal(symbols.shape, np.float32) * deviation


def lost(result: phyfec.Result, sent: np.ndarray) -> np.ndarray:
    return ~result.accepted | (result.payload != sent).any(axis=1)


def first_word(window: phyfec.SlidingPolar, esn0_db: float) -> list[np.ndarray]:
    """Where A and the copy are lost."""
    sent = draw(window.a_bits), draw(window.shared_bits)
    return list(map(lost, window.decode_first(noisy(window.encode_first(*sent), esn0_db)), sent))


def second_word(window: phyfec.SlidingPolar, esn0_db: float, copy: bool) -> list[np.ndarray]:
    b = draw(window.b_bits)
    result, _ = window.decode_second(noisy(window.encode_second(b), esn0_db),
                                     b[:, :window.shared_bits] if copy else None)
    return [lost(result, b)]


def both_words(window: phyfec.SlidingPolar, esn0_db: float, gap_db: float) -> list[np.ndarray]:
    """Where A and B are lost, with the first link `gap_db` better than the second."""
    a, b = draw(window.a_bits), draw(window.b_bits)
    first = noisy(window.encode_first(a, b[:, :window.shared_bits]), esn0_db + gap_db)
    a_result, copy = window.decode_first(first)
    b_result, _ = window.decode_second(noisy(window.encode_second(b), esn0_db), copy)
    return [lost(a_result, a), lost(b_result, b)]


def rates(trial: Trial, level: float, errors: int = 200, chunks: int = 30) -> np.ndarray:
    counts: list[np.ndarray] = []
    while len(counts) < chunks and np.max(np.sum(counts, axis=0)) < errors:
        counts.append(np.sum(trial(level), axis=1))
    return np.mean(counts, axis=0) / CHUNK


def curves(trial: Trial) -> list[Curve]:
    """Error rates against Es/N0, taken in steps of 0.3 dB down to about 2e-3, and flat beyond."""
    levels, found = [-7.0], [rates(trial, -7.0)]
    while found[-1].max() > 2e-3:
        levels.append(levels[-1] + (0.3 if found[-1].max() < 0.9 else 0.9))
        found.append(rates(trial, levels[-1]))

    def through(column: np.ndarray) -> Curve:
        return lambda at: np.exp(np.interp(at, levels, np.log(np.maximum(column, 1e-5))))
    return [through(column) for column in np.transpose(found)]


def copy_table() -> None:
    window = phyfec.SlidingPolar(f"{SIZES},shared=64,design=-1")
    weakest = phyfec.SlidingPolar(f"{window},shared_at=weakest")
    rows: list[tuple[str, Trial, float]] = [
        ("second word alone", lambda at: second_word(window, at, False), -1.75),
        ("64 bits known", lambda at: second_word(window, at, True), -1.75),
        ("64 bits known, weakest", lambda at: second_word(weakest, at, True), -1.75),
        ("first word, A or copy", lambda at: [np.any(first_word(window, at), axis=0)], -0.75)]
    for name, trial, level in rows:
        print(f"{name:24}{level:6.2f} dB {rates(trial, level, 1000, 100)[0]:8.1e}", flush=True)


def wrong_copy_table(chunks: int = 100) -> None:
    print(f"Of {chunks * CHUNK} words, wrongly accepted with no copy, the right and a wrong one")
    for level, order in itertools.product([2.0, -1.75, -3.0], ["fallback", "first"]):
        window = phyfec.SlidingPolar(f"{SIZES},shared=128,shared_at=weakest,help={order}")
        wrong, seconds = np.zeros(3, int), np.zeros(3)
        for _ in range(chunks):
            b = draw(window.b_bits)
            soft = noisy(window.encode_second(b), level)
            for i, copy in enumerate([None, b[:, :window.shared_bits], draw(window.shared_bits)]):
                seconds[i] -= time.thread_time()
                result, _ = window.decode_second(soft, copy)
                seconds[i] += time.thread_time()
                wrong[i] += np.sum(result.accepted & lost(result, b))
        print(f"{level:6.2f} dB, help={order:8} {wrong}; "
              f"{seconds[1] * 1e6 / chunks / CHUNK:.1f} us with the right one", flush=True)


def plain_errors(payload_bits: int) -> Curve:
    window = phyfec.SlidingPolar(f"sliding-polar:n=1024,payload={payload_bits},shared=1")
    return curves(lambda at: second_word(window, at, False))[0]


def cheapest(errors: np.ndarray, gap_db: float) -> np.ndarray:
    """The two transmit energies with the least sum at which `errors`, over the grid, is TARGET."""
    energies = linear(np.array([FIRST - gap_db, SECOND]))[:, errors <= TARGET]
    return energies[:, energies.sum(axis=0).argmin()]


def saving(plain: np.ndarray, errors: np.ndarray, gap_db: float) -> float:
    return 10 * math.log10(cheapest(plain, gap_db).sum() / cheapest(errors, gap_db).sum())


def compare(keys: str, plain: np.ndarray) -> None:
    """Finds the window's best share of the power, and then sends at the plain words' energy."""
    window = phyfec.SlidingPolar(f"{SIZES},{keys}")
    a, copy = curves(lambda at: first_word(window, at))
    [alone], [helped] = (curves(lambda at: second_word(window, at, c)) for c in (False, True))
    worse = np.maximum(a(FIRST), copy(FIRST) * alone(SECOND) + (1 - copy(FIRST)) * helped(SECOND))
    for gap in GAPS_DB:
        energies = cheapest(worse, gap)
        power = "{:.2f}+{:.2f}".format(*10 * np.log10(energies / energies.mean()))
        powered = phyfec.SlidingPolar(f"{window},power={power}")
        level = 10 * math.log10(cheapest(plain, gap).mean())
        a_lost, b_lost = rates(lambda at: both_words(powered, at, gap), level, 100, 50)
        print(f"{keys:30}{gap:4} {saving(plain, worse, gap):9.2f} {power:>12} {a_lost:8.1e} "
              f"{b_lost:8.1e}", flush=True)


def energy_table() -> None:
    word = plain_errors(496)
    plain = np.maximum(word(FIRST), word(SECOND))
    print(f"Two plain words lose {TARGET:.0%} each at {FIRST[plain <= TARGET].min():.2f} dB")
    print(f"{'window':30} gap  dB saved        power   A lost   B lost")
    for keys in WINDOWS:
        compare(keys, plain)
    moved = plain_errors(496 + 128)(FIRST) + plain_errors(496 - 128)(SECOND)
    for gap in GAPS_DB:
        print(f"{'plain, with 128 bits moved':30}{gap:4} {saving(plain, moved, gap):9.2f}")


def main() -> None:
    tables: dict[str, Callable[[], None]] = {
        "copy": copy_table, "wrong": wrong_copy_table, "energy": energy_table}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", choices=[[], *tables])
    for name in parser.parse_args().tables or tables:
        tables[name]()


if __name__ == "__main__":
    main()

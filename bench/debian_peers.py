# SPDX-License-Identifier: GPL-3.0-or-later
"""Times the decoders that Debian ships beside ours, and our blocks beside the library.

    scripts/run python3 bench/debian_peers.py [peers|blocks|pdus]

Speeds are payload Mbit/s on one core, over BPSK and white noise. Contestants take turns, and each
figure is the median of its turns in thread CPU time. libosmocore is in libosmocore-dev.
"""
import argparse
import statistics

from debian_peers_parts import messages, peers, streams
from gnuradio import phyfec
from gnuradio.phyfec.benchmark import WORKLOADS


def compare_peers(turns: int, only: str) -> None:
    for make_peer, description, esn0_db, frames in peers.WORKLOADS:
        if only not in description:
            continue
        print(f"\n{description} at {esn0_db} dB")
        code = phyfec.Code(description)
        try:
            contestants = [peers.ours(code), make_peer(code, esn0_db)]
        except FileNotFoundError as missing:
            print(f"  skipped: {missing}")
            continue
        rounds = [[peers.take_turn(contestant, esn0_db, count, seed)
                   for contestant, count in zip(contestants, frames)] for seed in range(turns)]
        speeds = [statistics.median(turn.mbps for turn in own) for own in zip(*rounds)]
        for contestant, own, speed, count in zip(contestants, zip(*rounds), speeds, frames):
            errors = sum(turn.block_errors for turn in own)
            print(f"  {contestant.name:42}{speed:9.2f} Mbit/s {speed / speeds[-1]:8.1f}x   block "
                  f"errors {errors / (turns * count):.1e} ({errors}/{turns * count})")


def compare_blocks(turns: int, only: str) -> None:
    print("\nA block's share of the library's speed, by its thread's CPU time and by the clock. "
          "The clock\nneeds three idle cores, as the source and the sink have threads too, and "
          "for the fastest\ncoders it shows the speed of the source.")
    for description, esn0_db in WORKLOADS.items():
        if only not in description:
            continue
        print(f"\n{description} at {esn0_db} dB")
        for name, speeds in streams.measure(phyfec.Code(description), esn0_db, turns):
            print(f"  {name:20} library {speeds.library:8.1f} Mbit/s   block {speeds.thread:8.1f} "
                  f"Mbit/s {speeds.thread / speeds.library:5.0%}   by the clock "
                  f"{speeds.clock / speeds.library:5.0%}")


def compare_pdus(only: str) -> None:
    for description, esn0_db in WORKLOADS.items():
        if only in description:
            print(f"\n{description} at {esn0_db} dB")
            for line in messages.measure(phyfec.Code(description), esn0_db):
                print(f"  {line}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", nargs="?", choices=["peers", "blocks", "pdus"])
    parser.add_argument("--only", default="", help="the codes whose description holds this text")
    parser.add_argument("--turns", type=int, default=5)
    args = parser.parse_args()
    if args.part in (None, "peers"):
        compare_peers(args.turns, args.only)
    if args.part in (None, "blocks"):
        compare_blocks(args.turns, args.only)
    if args.part in (None, "pdus"):
        compare_pdus(args.only)


if __name__ == "__main__":
    main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""`phyfec design`."""
import argparse
import collections
import json
import os
import textwrap
import time
from typing import Any, NamedTuple, Optional

from ... import outputs
from ...optional import progress_bar
from ...phyfec_python import _Design
from .. import FAILED, experiment, options, paths, warn

CAVEAT = "The search is random and proves no lower bound: lighter words may exist."
FORMAT_VERSION = 1
MARK = "# Written by `phyfec design`"
DEFAULT_SECONDS = 3.0
STEP_SECONDS = 0.1
SAVED_POSITIONS = 32  # enough for the longest CRC


class Word(NamedTuple):
    weight: int
    shifts: int
    positions: list[int]


class Found(NamedTuple):
    n: int
    k: int
    z: int
    trials: int
    words: list[Word]


def register(subparsers: Any) -> None:
    text = "find an LDPC code's low-weight codewords and the best guard positions"
    parser = subparsers.add_parser("design", help=text, description=f"{text}. {CAVEAT}")
    parser.add_argument("code", metavar="CODE", type=paths.Description,
                        help="a wifi-ldpc or ldpc description; its guard_at, if any, is kept")
    parser.add_argument("--seconds", "--time", type=options.real(0, 1e7),
                        help=f"time budget of the search [{DEFAULT_SECONDS:g}]")
    parser.add_argument("--trials", type=options.integer(1),
                        help="stop after so many trials; with a seed, this repeats a run exactly")
    parser.add_argument("--seed", type=options.integer(0), default=1, help="[1]")
    parser.add_argument("--positions", type=options.integer(1, 65536), default=1, metavar="N",
                        help="go on to heavier words until there are N guard positions")
    parser.add_argument("--words", type=options.integer(1, _Design.max_words), default=256,
                        metavar="N", help="write the lightest N orbits [256]")
    seen = parser.add_argument_group("positions from false detections, not from the lightest words")
    seen.add_argument("--observed", metavar="FILE", type=paths.Input,
                      help="a line for each: the positions at which the codeword was wrong")
    seen.add_argument("--esn0", type=options.real(-100, 100), metavar="DB",
                      help="collect them from a simulation at this level")
    seen.add_argument("--frames", type=options.integer(1), default=10**6, metavar="N",
                      help="of that simulation [1e6]")
    parser.add_argument("-o", "--output", metavar="FILE", type=paths.Output,
                        help="write positions and words for the key words=FILE")
    parser.add_argument("--json", action="store_true", help="print one object")
    parser.set_defaults(run=run)


def advance(design: _Design, trials: int, words: int) -> Found:
    n, k, z, done, lightest = design.search(trials, words)
    return Found(n, k, z, done, [Word(*word) for word in lightest])


def search(design: _Design, seconds: Optional[float], trials: Optional[int]) -> Found:
    """Ctrl-C ends the search early, and keeps what it has found."""
    start, step = time.monotonic(), 1
    layout = "searching {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
    with progress_bar(total=1.0, bar_format=layout, leave=False, delay=0.5,
                      mininterval=0.1 if os.isatty(2) else 2) as bar:
        try:
            while bar.n < 1:
                before = time.monotonic()
                found = advance(design, step, 1)
                now = time.monotonic()
                shares = [found.trials / trials if trials else 0,
                          0 if seconds is None else (now - start + 1e-9) / (seconds + 1e-9)]
                step = min(step * 2 if now - before < STEP_SECONDS / 2 else step,
                           trials - found.trials if trials else 1 << 20)
                lightest = found.words[0].weight if found.words else "none yet"
                bar.set_postfix_str(f"{found.trials} trials, lightest word: {lightest}", False)
                bar.update(min(max(shares), 1) - bar.n)
                if max(shares) >= 1:
                    break
        except KeyboardInterrupt:
            warn("search interrupted")
    return advance(design, 0, _Design.max_words)


def save(path: str, found: Found, cover: int, positions: list[int], words: int) -> None:
    def line(numbers: list[int]) -> str:
        return " ".join(map(str, numbers)) + "\n"

    text = (f"{MARK}: format version, n, Z and the size of the cover\n"
            + line([FORMAT_VERSION, found.n, found.z, cover])
            + "# Guard positions, best first\n" + line(positions)
            + "# Codewords, lightest first; each stands for its cyclic shifts\n"
            + "".join(line(word.positions) for word in found.words[:words]))
    outputs.write(path, text.encode())


def report(args: argparse.Namespace, found: Found, cover: int, guard_at: list[int],
           observed: int) -> None:
    orbits = collections.Counter(word.weight for word in found.words)
    words: collections.Counter[int] = collections.Counter()
    for word in found.words:
        words[word.weight] += word.shifts
    least = min(words, default=None)
    if args.json:
        print(json.dumps({
            "code": args.code, "n": found.n, "k": found.k, "z": found.z, "seed": args.seed,
            "trials": found.trials, "min_distance": least, "min_weight_words": words[least or 0],
            "guard_at": guard_at, "cover": cover, "spectrum": words, "observed": observed,
            "note": CAVEAT}))
        return
    print(f"n={found.n}, k={found.k}, Z={found.z}; {found.trials} trials with seed {args.seed}")
    if least is not None:
        print("\nweight  orbits   words")
        for weight in sorted(words)[:8]:
            print(f"{weight:6} {orbits[weight]:7} {words[weight]:7}")
        example = " ".join(map(str, found.words[0].positions))
        print("\n" + textwrap.fill(f"A lightest word: {example}", 100, subsequent_indent="  "))
    if guard_at:
        hit = (f"Each of {observed} false detections" if observed else
               f"Every word of weight {least}")
        print(f"{hit} is hit by the first {cover} of these positions:")
        print("  guard_at=" + "+".join(map(str, guard_at)))
    print(CAVEAT)


def observe(args: argparse.Namespace, design: _Design) -> int:
    n = advance(design, 0, 0).n
    seen = list(experiment.from_file(args.observed, n)) if args.observed else []
    if args.esn0 is not None:
        seen += experiment.simulated(args.code, args.esn0, args.frames, args.seed)
        if not seen:
            raise ValueError(f"no false detection in {args.frames} frames; lower --esn0, or raise "
                             "--frames")
    for positions in seen:
        design.observe(positions)
    return len(seen)


def run(args: argparse.Namespace) -> int:
    design = _Design(args.code, args.seed)
    if args.output:
        check_output(args.output)
    observed = observe(args, design)
    seconds = DEFAULT_SECONDS if args.seconds is None and not args.trials else args.seconds
    found = search(design, seconds, args.trials)
    if not found.words and not observed:
        report(args, found, 0, [], 0)
        warn("found no codeword of at most 255 ones; guard=crc suits such a code")
        return FAILED
    cover, positions = design.choose(max(args.positions, SAVED_POSITIONS))
    if args.output:
        save(args.output, found, cover, positions, args.words)
    report(args, found, cover, positions[:max(cover, args.positions)], observed)
    return 0


def check_output(path: str) -> None:
    """Only a design file is replaced."""
    if os.path.isfile(path) and os.path.getsize(path):
        with open(path, "rb") as file:
            if not file.read(64).startswith(MARK.encode()):
                raise ValueError(f"{path} exists and is not a design file; choose another name")

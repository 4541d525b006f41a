# SPDX-License-Identifier: GPL-3.0-or-later
"""`phyfec simulate`."""
import argparse
import re
import sys
import warnings
from decimal import Decimal
from typing import Any, Callable

from ... import sim
from ...sim import channels, plots, settings, tables
from ...sim.workers import MAX_JOBS
from .. import paths
from ..options import integer, real

AXES = ("ebn0", "esn0", "erasure")
SETTINGS = (*AXES, "modulation", "channel", "k_factor", "coherence", "harq", "seed")
RUN = ("frames", "errors", "count", "jobs", "scheduler")
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?"
ITEM = re.compile(rf"\s*({NUMBER})(?::({NUMBER})(?::({NUMBER}))?)?\s*")


def _is_matlab_order(first: Decimal, second: Decimal, third: Decimal) -> bool:
    """Whether FIRST:STEP:LAST would give more points."""
    ours = (second - first) / third if third else Decimal(0)
    return bool(second) and (third - first) / second > max(ours, Decimal(1))


def levels(text: str) -> list[float]:
    """An argparse type for numbers and FIRST:LAST:STEP ranges, separated by commas."""
    found: list[float] = []
    for item in re.split(r",|(?<=\d)\+", text):
        match = ITEM.fullmatch(item)
        if not match:
            raise argparse.ArgumentTypeError(f"'{item}' is neither a number nor FIRST:LAST:STEP")
        # Decimal keeps 0:1:0.1 on the numbers that were meant, the last one included.
        first, last, step = map(Decimal, (match[1], match[2] or match[1], match[3] or 1))
        if first != last and not (step and 1 <= (last - first) / step < settings.MAX_POINTS):
            raise argparse.ArgumentTypeError(
                f"{item} is not FIRST:LAST:STEP with 1 to {settings.MAX_POINTS - 1} steps"
                + f"; for MATLAB's {item}, write {first}:{step}:{last}"
                * bool(match[3] and _is_matlab_order(first, last, step)))
        if match[3] and _is_matlab_order(first, last, step):
            warnings.warn(f"{item} is read as FIRST:LAST:STEP, not in MATLAB's order; for steps of "
                          f"{last} up to {step}, write {first}:{step}:{last}")
        steps = 0 if first == last else int((last - first) / step)
        found += (float(first + i * step) for i in range(steps + 1))
    return found


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "simulate", help="measure error rates", description="measure error rates",
        epilog="LEVELS are numbers and FIRST:LAST:STEP ranges, such as 2 or 1,2.5 or -3:0:0.5. "
               f"Without limits a point ends at {settings.DEFAULT_ERRORS} errors or "
               f"{settings.DEFAULT_FRAMES} frames; with --errors alone it gives up at "
               f"{settings.FRAMES_FOR_ERRORS_ALONE} frames.")
    parser.add_argument("codes", nargs="*", metavar="CODE", type=paths.Description,
                        help="a description of a code; none, to show or extend a results file")
    add_channel_options(parser.add_argument_group("channel").add_argument)
    add_run_options(parser.add_argument_group("run").add_argument)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="one object a point, in place of the table")
    add("--csv", metavar="FILE", type=paths.Output,
        help="write CSV; - is standard output, in place of the table")
    add("--plot", metavar="FILE", type=paths.Output, action="append", default=[],
        help="draw the curves as .png, .svg or .pdf; may be repeated")
    add("--beside", metavar="FILE", type=paths.Input, action="append", default=[],
        help="plot another results file's curves too, such as one saved by a flowgraph")
    add("--progress", action=argparse.BooleanOptionalAction,
        help="show a progress bar (the default on a terminal)")
    parser.set_defaults(run=run)


def add_channel_options(add: Callable[..., Any]) -> None:
    for axis, text in zip(AXES, ("Eb/N0 in dB, counting payload bits only",
                                 "Es/N0 in dB of a symbol", "probabilities that a bit is erased")):
        add(f"--{axis}", type=levels, action="extend", metavar="LEVELS", help=text)
    add("--modulation", metavar="NAME", help="bpsk (the default), qpsk, 16qam, 64qam or 256qam")
    add("--channel", choices=channels.NAMES, type=str.lower,
        help="awgn by default; noise sends nothing, to count false alarms")
    add("--k-factor", type=real(-50, 50), metavar="DB",
        help="rician: the steady path's power over the rest (default 6)")
    add("--coherence", type=integer(1, channels.WHOLE_FRAME), metavar="SYMBOLS",
        help="how long a fading gain holds (default 1, and a whole frame for block-fading)")
    add("--harq", type=integer(1, 1000), metavar="N",
        help="nr-sch: send failed groups again, up to N transmissions, and show the goodput")


def add_run_options(add: Callable[..., Any]) -> None:
    count = integer(1, settings.MAX_FRAMES)
    add("--frames", type=count, metavar="N", help="end a point after exactly N frames")
    add("--errors", type=count, metavar="N", help="or with its Nth error, if that comes first")
    add("--count", choices=settings.COUNTED,
        help="what --errors counts: block_errors, or undetected (the default for noise alone)")
    add("--seed", type=integer(0, 2**64 - 1), metavar="N", help="fixes every count (default 1)")
    add("--jobs", type=integer(1, MAX_JOBS), metavar="N", help="local cores to use (default 1)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster: tcp://HOST:8786")
    add("--results", metavar="FILE", type=paths.Results,
        help="keep the counts in FILE as the run goes; resume or extend it if it exists")


def gather_levels(args: argparse.Namespace) -> None:
    """In `--ebn0 1 2 3`, argparse takes 2 and 3 for codes."""
    given = [getattr(args, axis) for axis in AXES if getattr(args, axis)]
    for word in [word for word in args.codes if given and ITEM.fullmatch(word)]:
        args.codes.remove(word)
        try:
            given[0] += levels(word)
        except argparse.ArgumentTypeError as error:
            raise ValueError(error) from None


def check_outputs(args: argparse.Namespace) -> None:
    """Before the run, which may take days."""
    if args.json and args.csv == "-":
        raise ValueError("--json and --csv - cannot share standard output")
    if args.beside and not args.plot:
        raise ValueError("--beside needs --plot")
    for path in args.plot:
        plots.check_plot_path(path)


def printer(args: argparse.Namespace) -> Callable[[sim.Point], None]:
    if args.json:
        return lambda point: print(tables.json_line(point), flush=True)
    return (lambda point: None) if args.csv == "-" else tables.Table(sys.stdout).add


def run(args: argparse.Namespace) -> int:
    gather_levels(args)
    check_outputs(args)
    beside = [point for path in args.beside for point in sim.load(path)]
    show = printer(args)
    chosen = {name: getattr(args, name) for name in (*SETTINGS, *RUN)
              if getattr(args, name) is not None}
    if args.results and not (args.codes or chosen):
        points = sim.load(args.results)
        for point in points:
            show(point)
    else:
        points = sim.simulate(
            args.codes or None, **chosen, results=args.results, on_point=show,
            progress=sys.stderr.isatty() if args.progress is None else args.progress)
    if args.csv:
        sim.write_csv(points, sys.stdout if args.csv == "-" else args.csv)
    for path in args.plot:
        sim.plot(points + beside, path, "esn0" if args.esn0 else "ebn0")
    return 0

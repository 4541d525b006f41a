# SPDX-License-Identifier: GPL-3.0-or-later
"""`phyfec bench`."""
import argparse
import json
from typing import Any, Optional

from ... import Code, benchmark
from ...benchmark import Measurement
from ...outputs import printable
from .. import options, paths, saved_speeds, warn

HEADER = """\
  Es/N0  ------ payload Mbit/s ------  -- latency, us --     block   -- object --
     dB      int8   float32  encoding   median      99%     errors      ms     MB  set      code"""


def register(subparsers: Any) -> None:
    text = "measure throughput, single-frame latency and error rate on one core"
    parser = subparsers.add_parser("bench", help=text, description=text)
    parser.add_argument("codes", metavar="CODE", nargs="*", type=paths.Description,
                        help="default: the standard workloads")
    parser.add_argument("--esn0", type=options.real(-50, 100), metavar="DB",
                        help="Es/N0 of a BPSK symbol (default: near 1%% block errors)")
    parser.add_argument("--seconds", type=options.real(0, 3600), default=2.0,
                        help="time for each code (default: %(default)s)")
    parser.add_argument("--json", action="store_true", help="one object a code")
    parser.add_argument("--save", metavar="FILE", type=paths.Output, help="keep the figures")
    parser.add_argument("--against", metavar="FILE", type=paths.Input,
                        help="show them as multiples of saved ones, at the same Es/N0; that file's "
                             "codes are then the default")
    parser.set_defaults(run=run)


def _ratios(now: Measurement, then: Measurement) -> dict[str, float]:
    return {name: getattr(now, name) / getattr(then, name)
            for name in ("mbps", "float32_mbps", "encode_mbps", "latency_median_us")}


def _as_json(m: Measurement, then: Optional[Measurement]) -> str:
    beside = {"against": then._asdict(), "ratios": _ratios(m, then)} if then else {}
    return json.dumps(m._asdict() | beside)


def _as_text(m: Measurement, then: Optional[Measurement]) -> str:
    text = (f"{m.esn0_db:7.2f} {m.mbps:9.1f} {m.float32_mbps:9.1f} {m.encode_mbps:9.0f} "
            f"{m.latency_median_us:8.1f} {m.latency_p99_us:8.1f} {m.block_error_rate:10.1e} "
            f"{m.create_ms:7.2f} {m.memory_bytes / 1e6:6.2f}  {m.isa:8} {printable(m.code)}")
    if then:
        text += "\n{:7} {:8.2f}x {:8.2f}x {:8.2f}x {:7.2f}x".format("", *_ratios(m, then).values())
        text += f"{then.block_error_rate:20.1e}{'':17}{printable(then.isa):8} as saved"
    return text


def run(args: argparse.Namespace) -> int:
    if args.save == "-":
        raise ValueError("--save takes a file's name; --json prints the figures")
    saved = saved_speeds.read(args.against) if args.against else None
    earlier = saved.measurements if saved else []
    named = args.codes or [m.code for m in earlier] or benchmark.WORKLOADS
    descriptions = [Code(text).description for text in named]
    if not args.json:
        if saved:
            print(printable(f"Against gr-phyfec {saved.library_version} on {saved.processor}"))
        print(HEADER)
    measurements = []
    for description in descriptions:
        then = next((m for m in earlier if m.code == description
                     and args.esn0 in (None, m.esn0_db)), None)
        if saved and not then:
            warn(f"{args.against} has no figures for {description}"
                 + ("" if args.esn0 is None else f" at {args.esn0:g} dB"))
        m = benchmark.measure(description, then.esn0_db if then else args.esn0, args.seconds)
        print((_as_json if args.json else _as_text)(m, then), flush=True)
        measurements.append(m)
    if args.save:
        saved_speeds.write(args.save, measurements)
    return 0

# SPDX-License-Identifier: GPL-3.0-or-later
"""`phyfec bench`."""
import argparse
import json
from typing import Any

from ... import Code, benchmark
from .. import options, paths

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
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    descriptions = [Code(text).description for text in args.codes or benchmark.WORKLOADS]
    if not args.json:
        print(HEADER)
    for description in descriptions:
        m = benchmark.measure(description, args.esn0, args.seconds)
        print(json.dumps(m._asdict()) if args.json else
              f"{m.esn0_db:7.2f} {m.mbps:9.1f} {m.float32_mbps:9.1f} {m.encode_mbps:9.0f} "
              f"{m.latency_median_us:8.1f} {m.latency_p99_us:8.1f} {m.block_error_rate:10.1e} "
              f"{m.create_ms:7.2f} {m.memory_bytes / 1e6:6.2f}  {m.isa:8} {m.code}", flush=True)
    return 0

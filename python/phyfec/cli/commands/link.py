# SPDX-License-Identifier: GPL-3.0-or-later
"""`phyfec link`: a file over the burst modem."""
import argparse
import cmath
import math
import re
from typing import Any

from .. import FAILED, options, paths, radios, recordings, streams, warn

MODULATIONS = ("bpsk", "qpsk", "16qam", "64qam", "256qam")
_MOST_TAPS = 64
_CODE, _HARQ_CODE = "wifi-ldpc:n=1944,rate=1/2", "nr-sch:tbs=33672,rate=0.5,g=67584,qm=2,cbgs=4"


def _taps(text: str) -> list[complex]:
    words = re.split(r"[\s,;]+", text.strip(" []").lower().replace("i", "j"))
    if len(words) == 1 and "j" not in words[0]:
        words = re.split(r"(?<=[\d.])\+", words[0])  # as the lists of a code description
    try:
        taps = [complex(word) for word in words]
        if any(taps) and all(map(cmath.isfinite, taps)) and len(taps) <= _MOST_TAPS:
            return taps
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(
        f"{text} is not a list such as 1,0.4j,-0.2+0.1j of up to {_MOST_TAPS} taps, not all zero")


def _add_end(actions: Any, name: str, text: str, sends: bool, receives: bool) -> Any:
    parser = actions.add_parser(name, help=text, description=text)
    parser.set_defaults(run=run, end=name, rate=None, timeout=600.0, adapt=False)
    add = parser.add_argument
    if sends:
        add("input", metavar="IN", nargs="?", type=paths.Input, help="default: standard input")
    if receives:
        add("-o", "--output", metavar="OUT", type=paths.Output,
            help="written only if the whole file arrives (default: standard output)")
    add("--code", type=paths.Description,
        help=f"the same at both ends (default: {_CODE}; with HARQ, {_HARQ_CODE})")
    add("--harq", action="store_true",
        help="at both ends: combine transmissions of an nr-sch code, whose qm is the modulation")
    add("--samples-per-symbol", type=options.integer(2, 8), default=2, metavar="N",
        help="the same at both ends (default: %(default)s)")
    if sends:
        add("--modulation", choices=MODULATIONS, default="qpsk",
            type=lambda text: text.lower().replace("-", ""), help="default: %(default)s")
        add("--adapt", action="store_true",
            help="HARQ that picks code rate and modulation from the SNR that is reported")
        add("--burst-format", type=int, choices=(1, 2), default=2,
            help="1 is shorter, and all that release 1.0 receives (default: %(default)s)")
        add("--rounds", type=options.integer(1, 1000), default=20, metavar="N",
            help="with a way back, the most times that a piece is sent (default: %(default)s)")
    return parser


def _add_channel(parser: Any, esn0_db: float) -> None:
    add = parser.add_argument_group("simulated channel").add_argument
    add("--esn0", type=options.real(-50, math.inf), default=esn0_db, metavar="DB",
        help="Es/N0 of a data symbol (default: %(default)s)")
    add("--cfo", type=options.real(-0.5, 0.5), default=0.0, metavar="SHARE",
        help="carrier offset, as a share of the sample rate")
    add("--ppm", type=options.real(-10000, 10000), default=0.0, help="clock offset")
    add("--taps", type=_taps, default=[1], help="echoes a sample apart, such as 1,0.4j,-0.2")
    add("--doppler", type=options.real(0, 1e5), default=0.0, metavar="HZ",
        help="two Rayleigh paths, 1.5 symbols apart; --esn0 is then the mean")
    add("--seed", type=options.integer(1, 2**30), default=1, help="of the noise")


def _add_path(parser: Any, gain_db: float, file: type) -> None:
    group = parser.add_argument_group("path")
    add = group.add_mutually_exclusive_group(required=True).add_argument
    radios.add_sources(add)
    add("--file", metavar="IQ", type=file, help="SigMF, or raw samples; - for the standard stream")
    group.add_argument("--format", choices=recordings.FORMATS,
                       help="of raw samples (default: by the extension, else cf32)")
    group.add_argument("--feedback", metavar="ADDRESS",
                       help="a way back over ZeroMQ, given to both ends; the sender binds it")
    group.add_argument("--timeout", type=options.real(0.1, 1e6), default=20.0, metavar="SECONDS",
                       help="how long the other end may be silent (default: %(default)g)")
    radios.add_settings(parser, 2.45e9, "1M", gain_db)


def register(subparsers: Any) -> None:
    text = "send a file in coded bursts, over radios, ZeroMQ, an IQ file or a simulated channel"
    parser = subparsers.add_parser("link", help=text, description=text)
    actions = parser.add_subparsers(title="ends", metavar="END", required=True)
    both = _add_end(actions, "loopback", "both ends, and a simulated channel", True, True)
    _add_channel(both, 10.0)
    send = _add_end(actions, "send", "the sending end", True, False)
    send.add_argument("--repeat", type=options.integer(1, 10**6), default=1, metavar="N",
                      help="send the whole file this many times")
    _add_path(send, 0.0, paths.Samples)
    _add_channel(send, math.inf)
    receive = _add_end(actions, "receive", "the receiving end", False, True)
    receive.add_argument("--record", metavar="NAME", type=paths.SigMF,
                         help="keep the samples as SigMF, to be replayed with --file")
    _add_path(receive, 30.0, paths.Capture)


def _settle(args: argparse.Namespace) -> None:
    """The defaults and rules that depend on other options."""
    args.harq |= args.adapt
    args.code = args.code or (_HARQ_CODE if args.harq else _CODE)
    args.given_rate, args.rate = args.rate, args.rate or 1e6
    if args.harq and args.end == "send" and not args.feedback:
        raise ValueError("HARQ needs a way back: give both ends --feedback")


def run(args: argparse.Namespace) -> int:
    _settle(args)
    streams.reserve_standard_output()
    from ..link import ends
    from ..link.flowgraph import Stalled

    try:
        return int(getattr(ends, args.end)(args))
    except Stalled as reason:
        warn(reason)
        return FAILED

# SPDX-License-Identifier: GPL-3.0-or-later
"""`phyfec listen`: cells and Wi-Fi, from a capture or a radio."""
import argparse
import contextlib
import sys
from typing import Any, Iterator

import numpy as np

from ... import Listener
from ...optional import progress_bar
from .. import FAILED, options, paths, radios, recordings, streams, warn
from ..listen import pcap, sources, views

_STANDARDS = {"lte": ("an LTE cell's broadcasts", 1.92e6),
              "nr": ("a 5G cell's broadcasts", 15.36e6),
              "wifi": ("802.11a/g and 802.11n packets", 20e6)}
_ADVICE_SECONDS = 5


def _add_standard(parser: Any, rate: float) -> None:
    add = parser.add_argument
    add("capture", metavar="CAPTURE", nargs="?", type=paths.Capture,
        help="SigMF, or raw samples; - for standard input")
    radios.add_sources(add)
    add("--format", choices=recordings.FORMATS,
        help="of raw samples (default: by the extension, else cf32)")
    add("--seconds", type=options.real(1e-6, 1e9), help="stop after so much signal")
    add("--timeout", type=options.real(0.1, 1e6), default=10.0, metavar="SECONDS",
        help="stop when a live source has been silent so long (default: %(default)g)")
    add("--json", action="store_true", help="one object a frame, in place of the table")
    add("--pcap", metavar="FILE", type=paths.Output,
        help="the accepted frames, for Wireshark; - is standard output")
    add("--record", metavar="NAME", type=paths.SigMF, help="keep the samples as SigMF")
    radios.add_settings(parser, None, f"{rate / 1e6:g}M from a radio", 40.0)


def register(subparsers: Any) -> None:
    text = "decode what is on the air, from a capture or a radio"
    parser = subparsers.add_parser("listen", help=text, description=text)
    standards = parser.add_subparsers(title="standards", metavar="STANDARD", required=True)
    for name, (text, rate) in _STANDARDS.items():
        each = standards.add_parser(name, help=text, description=f"receive {text}")
        each.set_defaults(run=run, standard=name)
        _add_standard(each, rate)


def _settle(args: argparse.Namespace) -> recordings.Recording:
    if sum(given is not None for given in (args.capture, args.uhd, args.soapy, args.zmq)) != 1:
        raise ValueError("give one source: a CAPTURE, --uhd, --soapy or --zmq")
    if args.json and args.pcap == "-":
        raise ValueError("--json and --pcap - cannot share standard output")
    if radios.is_chosen(args) and not args.freq:
        raise ValueError("a radio needs --freq, such as --freq 1815.3M")
    recording = recordings.to_read(args.capture or "-", args.format, args.rate)
    usual = radios.is_chosen(args) or args.standard == "wifi"
    args.rate = recording.rate or (_STANDARDS[args.standard][1] if usual else None)
    args.freq = args.freq or max(recording.frequency or 0, 0)
    if not args.rate:
        raise ValueError(f"{args.capture or args.zmq} does not say its sample rate: give --rate")
    return recording


def _frames(args: argparse.Namespace, listener: Listener, pieces: Iterator[np.ndarray],
            bar: Any) -> Iterator[list[dict[str, Any]]]:
    """Ctrl-C is how a live run ends, so it ends the samples and nothing else."""
    left, advise_at = round((args.seconds or 1e9) * args.rate), float(_ADVICE_SECONDS)
    with sources.interruptible(pieces) as until_interrupted:
        for samples in until_interrupted:
            yield listener.push(samples[:left])
            bar.update(min(len(samples), left) / args.rate)
            advise_at -= len(samples) / args.rate
            if advise_at < 0 and not args.capture and (why := listener.diagnosis()):
                warn(f"nothing yet: {why}")
                advise_at = 12 * _ADVICE_SECONDS
            if (left := left - len(samples)) <= 0:
                break
    yield listener.finish()


def run(args: argparse.Namespace) -> int:
    recording = _settle(args)
    listener = Listener(args.standard, args.rate, args.freq)
    streams.reserve_standard_output()
    view = views.choose(args, sys.stderr if args.pcap == "-" else sys.stdout)
    with contextlib.ExitStack() as stack:
        pieces, seconds = sources.open_samples(stack, args, recording)
        file = args.pcap and stack.enter_context(streams.open_output(args.pcap, True))
        writer = pcap.Writer(file, args.standard, args.freq,
                             live=not args.capture) if file else None
        bar = stack.enter_context(progress_bar(
            total=seconds, disable=None, leave=False, delay=0.3,
            bar_format="{bar} {n:.2f} s of signal in {elapsed}{postfix}"))
        for frames in filter(None, _frames(args, listener, pieces, bar)):
            with bar.external_write_mode():
                view.add(frames)
            bar.set_postfix_str(view.tally(), False)
            if writer:
                writer.add(frames)
    view.conclude()
    if why := listener.diagnosis():
        warn(f"nothing heard: {why}")
    return FAILED if why else 0

# SPDX-License-Identifier: GPL-3.0-or-later
"""Live samples: ZeroMQ, or a UHD or SoapySDR radio. A radio is checked by reading its settings
back, as UHD moves a setting into the radio's range without an error."""
import argparse
import contextlib
import os
from typing import Any, Iterator, Optional

from . import options

_ZMQ_MESSAGES = 4  # few enough to be flushed when the sender closes
_GAIN_STEP_DB = 1.5  # the coarsest rounding that passes
_RATE_SHARE = 1e-4  # a clock this far off is still followed


def add_sources(add: Any) -> None:
    add("--uhd", metavar="ARGS", help="a USRP, such as serial=31C9237; '' for the first found")
    add("--soapy", metavar="ARGS", help="a SoapySDR radio, such as driver=hackrf")
    add("--zmq", metavar="ADDRESS",
        help="ZeroMQ, such as tcp://127.0.0.1:5555; the sender binds it")


def add_settings(parser: Any, frequency: Optional[float], rates: str, gain_db: float) -> None:
    add = parser.add_argument_group("radio").add_argument
    add("--freq", type=options.hertz(0, 1e11), default=frequency, metavar="HZ",
        help=f"such as 2450M{', the default' if frequency else ''}")
    add("--rate", type=options.hertz(1, 1e10), metavar="HZ",
        help=f"samples a second (default: a SigMF file's, else {rates})")
    add("--lo-offset", type=options.hertz(-1e9, 1e9), default=0.0, metavar="HZ",
        help="moves the oscillator's leakage this far from the signal")
    add("--gain", type=options.real(-100, 200), default=gain_db, metavar="DB",
        help="default: %(default)g")
    add("--antenna", metavar="PORT", help="such as TX/RX or RX2")


@contextlib.contextmanager
def opening(module: str, option: str, failure: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise ValueError(f"{option} needs gr-{module}, which cannot be loaded: {error}") from None
    except (RuntimeError, LookupError, ValueError) as error:
        raise ValueError(f"{failure}: {' '.join(str(error).split())}") from None


def _uhd(args: argparse.Namespace, sending: bool) -> tuple[Any, float, float, float]:
    """Bursts are marked by tx_sob and tx_eob. With a length tag, gr-uhd would give an untimed burst
    the time of the last timed one."""
    os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "warning")
    with opening("uhd", "--uhd", f"cannot open the radio at --uhd '{args.uhd}'"):
        from gnuradio import uhd
        make = uhd.usrp_sink if sending else uhd.usrp_source
        radio = make(args.uhd, uhd.stream_args(cpu_format="fc32", channels=[0]))
        radio.set_samp_rate(args.rate)
        radio.set_center_freq(
            uhd.tune_request(args.freq, args.lo_offset) if args.lo_offset else args.freq, 0)
        radio.set_gain(args.gain, 0)
        if args.antenna:
            radio.set_antenna(args.antenna, 0)
        return radio, radio.get_center_freq(0), radio.get_samp_rate(), radio.get_gain(0)


def _soapy(args: argparse.Namespace, sending: bool) -> tuple[Any, float, float, float]:
    with opening("soapy", "--soapy", f"cannot open the radio at --soapy '{args.soapy}'"):
        from gnuradio import soapy
        make = soapy.sink if sending else soapy.source
        tuning = f"OFFSET={args.lo_offset}" if args.lo_offset else ""
        radio = make(args.soapy, "fc32", 1, "", "", [tuning], [""])
        radio.set_sample_rate(0, args.rate)
        radio.set_frequency(0, args.freq)
        if sending:
            radio.set_length_tag_name("packet_len")
        elif radio.has_gain_mode(0):
            radio.set_gain_mode(0, False)
        radio.set_gain(0, args.gain)
        if args.antenna:
            radio.set_antenna(0, args.antenna)
        return radio, radio.get_frequency(0), radio.get_sample_rate(0), radio.get_gain(0)


def is_chosen(args: argparse.Namespace) -> bool:
    return args.uhd is not None or args.soapy is not None


def open_radio(args: argparse.Namespace, sending: bool) -> Any:
    radio, frequency, rate, gain = (_uhd if args.uhd is not None else _soapy)(args, sending)
    in_megahertz = f"; for megahertz, write {args.freq:g}M" * (args.freq < 1e5)
    for option, asked, got, slack, hint in (
            ("--freq", args.freq, frequency, args.rate / 200, in_megahertz),
            ("--rate", args.rate, rate, args.rate * _RATE_SHARE,
             "; ask for one that it makes"),
            ("--gain", args.gain, gain, _GAIN_STEP_DB, "")):
        if not abs(got - asked) <= slack:
            raise ValueError(f"{option} {asked:.10g} is not to be had: the radio went to "
                             f"{got:.10g}{hint}")
    return radio


def zmq_address(text: str) -> str:
    return text if "://" in text else f"tcp://{text}"


def live_block(args: argparse.Namespace, sending: bool) -> Any:
    """ZeroMQ's sender binds, and waits for the receiver, so nothing is lost while that starts."""
    if is_chosen(args):
        return open_radio(args, sending)
    with opening("zeromq", "--zmq", f"cannot use --zmq {args.zmq}"):
        from gnuradio import gr, zeromq
        make = zeromq.push_sink if sending else zeromq.pull_source
        return make(gr.sizeof_gr_complex, 1, zmq_address(args.zmq), 100, False, _ZMQ_MESSAGES)

# SPDX-License-Identifier: GPL-3.0-or-later
"""A UHD or SoapySDR radio, set as the options say and checked by reading the settings back. UHD
moves a setting into the radio's range without an error."""
import argparse
import contextlib
import os
from typing import Any, Iterator

_GAIN_STEP_DB = 1.5  # the coarsest rounding that passes
_RATE_SHARE = 1e-4  # a clock this far off is still followed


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
             "; give both ends one that they make"),
            ("--gain", args.gain, gain, _GAIN_STEP_DB, "")):
        if not abs(got - asked) <= slack:
            raise ValueError(f"{option} {asked:.10g} is not to be had: the radio went to "
                             f"{got:.10g}{hint}")
    return radio

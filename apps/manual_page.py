# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes phyfec(1) from the command's own parser: `manual_page.py OUTPUT`."""
import argparse
import sys
from pathlib import Path
from typing import Iterator

from gnuradio import phyfec
from gnuradio.phyfec.cli import make_parser

CLOSING = r""".SH ENVIRONMENT
.TP
.B PHYFEC_ISA
Forces an instruction set: generic, avx2, avx512 or neon. All give the same bits.
.SH SEE ALSO
.BR gnuradio\-companion (1),
.BR grcc (1),
and the manual in share/doc/gr\-phyfec/docs under the prefix of this installation.
"""


def escaped(text: str) -> str:
    """One line of roff, guarded against being read as a request."""
    return r"\&" + " ".join(text.split()).replace("\\", r"\e").replace("-", r"\-")


def sentence(text: str) -> str:
    return escaped(text[:1].upper() + text[1:].rstrip(". \n") + ".")


def subcommands(parser: argparse.ArgumentParser) -> Iterator[argparse.ArgumentParser]:
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield command
                yield from subcommands(command)


def usage(parser: argparse.ArgumentParser) -> Iterator[str]:
    yield from (".nh", ".na", escaped(parser.format_usage().removeprefix("usage: ")), ".ad", ".hy")


def explanation(parser: argparse.ArgumentParser) -> Iterator[str]:
    formatter = parser._get_formatter()
    if parser.description:
        yield from (".PP", sentence(parser.description))
    for action in parser._actions:
        if action.help != argparse.SUPPRESS and not isinstance(
                action, (argparse._HelpAction, argparse._SubParsersAction)):
            yield from (".TP", rf"\fB{escaped(formatter._format_action_invocation(action))}\fR",
                        escaped(formatter._expand_help(action) if action.help else ""))
    if parser.epilog:
        yield from (".PP", escaped(parser.epilog))


def page() -> Iterator[str]:
    parser = make_parser()
    yield from (f'.TH PHYFEC 1 "" "gr-phyfec {phyfec.__version__}" "User Commands"', ".SH NAME",
                r"phyfec \- encode, decode and measure Wi-Fi, LTE and 5G channel codes",
                ".SH SYNOPSIS", *usage(parser), ".SH DESCRIPTION", *explanation(parser),
                ".SH COMMANDS")
    for command in subcommands(parser):
        yield from (f".SS {command.prog}", *usage(command), *explanation(command))
    yield ".SH CODES"
    for family in phyfec.families().values():
        yield from (".TP", rf"\fB{escaped(family.example)}\fR", escaped(family.title))
    yield CLOSING


if __name__ == "__main__":
    output = Path(sys.argv[1])
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text("\n".join(page()), encoding="utf-8")

# SPDX-License-Identifier: GPL-3.0-or-later
"""The `phyfec` command. Each module of `commands` adds its subcommands in `register`."""
import argparse
import contextlib
import importlib
import pkgutil
import re
import sys
import warnings
from typing import Any, NoReturn, Optional, Sequence

from .. import __version__
from ..outputs import printable
from . import commands, paths, streams

FAILED = 1  # a frame was rejected or a file did not arrive
BAD_INPUT = 2


class Parser(argparse.ArgumentParser):
    """Reports bad usage in one line, and takes `-3:0:0.5` for a value."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._negative_number_matcher = re.compile(r"^-\.?\d")

    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {printable(message)} (see `{self.prog} --help`)\n")


class CommandParser(Parser):
    """Lets options stand between a subcommand's positional arguments."""

    _nested = False

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        if self._nested or self._subparsers:
            return super().parse_known_args(args, namespace)
        self._nested = True
        try:
            return self.parse_known_intermixed_args(args, namespace)
        finally:
            self._nested = False


def make_parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="phyfec", description="Wi-Fi, LTE and 5G channel codes for GNU Radio.",
        epilog="A CODE is a description such as wifi-ldpc:n=648,rate=1/2; `phyfec codes` lists the "
               "keys. Exit status: 0; 1 when a frame was rejected, a file did not arrive or "
               "nothing was heard; 2 for bad usage or input.")
    parser.add_argument("--version", action="version", version=f"phyfec {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True,
                                       parser_class=CommandParser)
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(subparsers)
    return parser


def warn(message: object) -> None:
    with contextlib.suppress(OSError):
        print("phyfec:", printable(message), file=sys.stderr)


def _run(argv: Optional[Sequence[str]]) -> int:
    try:
        args = make_parser().parse_args(argv)
    except SystemExit as end:
        return int(end.code or 0)
    paths.check(args)
    return int(args.run(args))


def main(argv: Optional[Sequence[str]] = None) -> int:
    """A command's `run(args)` returns the exit status, and raises ValueError for bad input."""
    warnings.formatwarning = lambda message, *_, **__: f"phyfec: {printable(message)}\n"
    streams.take_standard_streams()
    try:
        status = _run(argv)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        return 141
    except KeyboardInterrupt:
        warn("interrupted")
        return 130
    except OSError as error:
        warn(f"{error.filename}: {error.strerror}" if error.filename else error)
    except MemoryError:
        warn("out of memory")
    except (ValueError, RuntimeError) as error:
        warn(error)
    finally:
        streams.settle(sys.stdout)
        streams.settle(sys.stderr)
    return BAD_INPUT

# SPDX-License-Identifier: GPL-3.0-or-later
"""The files that a command names. Options take these as their argparse types, so that one check
before any command runs keeps every output off every input."""
import argparse
import contextlib
import os
import stat
from typing import Any, Hashable, Iterator, Optional

from .. import Code, outputs
from ..sim import results_file
from ..table import files_in
from . import recordings


class Input(str):
    def files(self) -> list[str]:
        return [] if self == "-" else [str(self)]


class Description(Input):
    def files(self) -> list[str]:
        may_have = any(key in self.lower() for key in ("file", "words", "frozen"))
        return list(files_in(Code(self).description).values()) if may_have else []


class Capture(Input):
    def files(self) -> list[str]:
        recording = recordings.to_read(self, None, None)
        return [] if self == "-" else [name for name in (recording.path, recording.meta) if name]


class Output(str):
    def files(self) -> list[str]:
        return [] if self == "-" else [str(self)]


class Samples(Output):
    """Raw, or SigMF's two files."""

    sigmf = False

    def files(self) -> list[str]:
        recording = recordings.to_write(self, None, 1, self.sigmf)
        return [name for name in (recording.path, recording.meta) if name and name != "-"]


class SigMF(Samples):
    sigmf = True


class Results(Output):
    """It is also read, and may be only that."""


def _identity(file: Any) -> Optional[Hashable]:
    """The same for every name of an ordinary file, whether or not it exists yet."""
    with contextlib.suppress(OSError):
        found = os.stat(file)
        return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None
    return os.path.realpath(file) if isinstance(file, str) else None


def _named(args: argparse.Namespace, kind: Any) -> Iterator[tuple[Any, str]]:
    for value in vars(args).values():
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, kind):
                yield from ((item, name) for name in item.files())


def check(args: argparse.Namespace) -> None:
    written = sorted(_named(args, Output), key=lambda each: not isinstance(each[0], Results))
    if not written and not _identity(1):
        return
    roles = {_identity(0): "the input too, as standard input"}
    roles |= {_identity(name): f"the input too, as {name}" for _, name in _named(args, Input)}
    for option, name in [*written, (None, "standard output")]:
        identity = _identity(name if option is not None else 1)
        if identity and identity in roles:
            raise ValueError(f"{name} is {roles[identity]}, and writing would destroy it")
        if isinstance(option, Results):
            roles[identity] = f"the results file too, as {name}"
        elif option is not None:
            roles[identity] = f"another output too, as {name}"
            outputs.check_writable(name)
            if results_file.is_one(name):
                raise ValueError(f"{name} is a results file, and writing would destroy it")

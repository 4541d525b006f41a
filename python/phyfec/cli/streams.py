# SPDX-License-Identifier: GPL-3.0-or-later
"""Files and standard streams, read and written in pieces so that memory stays flat."""
import contextlib
import io
import os
import sys
from typing import Any, Iterator, Optional

from .. import outputs


class Source:
    """A file, or standard input for None and "-"."""

    def __init__(self, path: Optional[str]) -> None:
        self.name = path if path and path != "-" else "standard input"
        self.file: Any = open(path, "rb") if path and path != "-" else sys.stdin.buffer

    def __enter__(self) -> "Source":
        return self

    def __exit__(self, *_: object) -> None:
        self.file.close()

    def error(self, message: str) -> ValueError:
        return ValueError(f"{self.name}: {message}")

    def read_exactly(self, size: int) -> bytes:
        """Fewer bytes only at the end."""
        with outputs.naming(self.name):
            return bytes(self.file.read(size))

    def chunks(self, size: int = 1 << 20) -> Iterator[bytes]:
        """Whatever has arrived, so that a live pipe is served at once."""
        with outputs.naming(self.name):
            yield from iter(lambda: self.file.read1(size), b"")


def open_output(path: Optional[str], growing: bool = False) -> Any:
    """A binary file, or standard output for None and "-", as a context manager."""
    if not path or path == "-":
        return contextlib.nullcontext(sys.stdout.buffer)
    return outputs.writing(path, growing)


def _standard_output(descriptor: int) -> Any:
    file = outputs.NamedFile(descriptor, "standard output", closefd=False)
    return io.TextIOWrapper(io.BufferedWriter(file), errors="surrogateescape",
                            line_buffering=file.isatty() or "PYTHONUNBUFFERED" in os.environ)


def take_standard_streams() -> None:
    """A closed one gets a descriptor on which every use fails, so that no file takes its place."""
    for descriptor, wrong_way in enumerate((os.O_WRONLY, os.O_RDONLY, os.O_RDONLY)):
        try:
            os.fstat(descriptor)
        except OSError:
            os.open(os.devnull, wrong_way)
    sys.stdin = sys.stdin or open(0, closefd=False)
    sys.stderr = sys.stderr or open(2, "w", closefd=False)
    if sys.stdout is sys.__stdout__:
        sys.stdout = _standard_output(1)


def reserve_standard_output() -> None:
    """It may carry data, and GNU Radio's log would go there too."""
    sys.stdout.flush()
    ours = os.dup(1)
    os.dup2(2, 1)
    sys.stdout = _standard_output(ours)


def settle(stream: Any) -> None:
    """Drops what cannot be written, which Python would try again as it exits."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())

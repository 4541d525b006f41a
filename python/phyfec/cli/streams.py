# SPDX-License-Identifier: GPL-3.0-or-later
"""Files and standard streams, read and written in pieces so that memory stays flat."""
import contextlib
import os
import stat
import sys
from typing import Any, Iterator, Optional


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
        return self.file.read(size)

    def chunks(self, size: int = 1 << 20) -> Iterator[bytes]:
        """Whatever has arrived, so that a live pipe is served at once."""
        return iter(lambda: self.file.read1(size), b"")


def open_output(path: Optional[str], source: Source) -> Any:
    """A binary file, or standard output for None and "-", as a context manager."""
    if not path or path == "-":
        return contextlib.nullcontext(sys.stdout.buffer)
    read = os.fstat(source.file.fileno())
    if stat.S_ISREG(read.st_mode) and os.path.exists(path) and os.path.samestat(read,
                                                                                os.stat(path)):
        raise ValueError(f"{path} is the input too, and writing would destroy it")
    return open(path, "wb")

# SPDX-License-Identifier: GPL-3.0-or-later
"""The one way in which a file is written: an earlier one is replaced only by a whole new one."""
from __future__ import annotations

import contextlib
import errno
import io
import os
import pathlib
import secrets
import shutil
import stat
import tempfile
from typing import Any, Iterator, Union

PathLike = Union[str, os.PathLike]


def printable(text: object) -> str:
    """On one line, with control characters and those that cannot be seen spelled out."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode().replace("udc", "x")
                   for c in " ".join(str(text).splitlines()))


@contextlib.contextmanager
def naming(name: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), os.fspath(name)) from None


class NamedFile(io.FileIO):
    """A failure to write it says which file it is."""

    def __init__(self, file: int | str, shown: PathLike, closefd: bool = True) -> None:
        super().__init__(file, "w", closefd)
        self._shown = shown

    def write(self, data: Any) -> int:
        with naming(self._shown):
            return super().write(data)


def is_stream(path: PathLike) -> bool:
    """A device, a pipe or an open descriptor, which is written as it is."""
    return os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/")) or (
        os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path))


def check_writable(path: PathLike) -> None:
    """For before the long work. A read-only file is respected even by root."""
    real = os.path.realpath(path)
    folder = os.path.dirname(real)
    if os.path.isdir(real) or not os.path.basename(path):
        reason = "it is a folder"
    elif os.path.exists(path):
        if os.access(path, os.W_OK) and os.stat(path).st_mode & 0o222:
            return
        reason = "it is read-only"
    elif not os.path.isdir(folder):
        reason = "its folder does not exist"
    else:
        try:
            with contextlib.suppress(FileNotFoundError):
                os.stat(real)  # a loop of links, or too long a name
            tempfile.TemporaryFile(dir=folder).close()
            return
        except OSError as error:
            reason = str(error.strerror).lower()
    raise ValueError(f"{os.fspath(path)} cannot be written: {reason}")


def _beside(real: str) -> str:
    return os.path.join(os.path.dirname(real), f".phyfec-{secrets.token_hex(6)}")


def _open_draft(real: str, name: str, stack: contextlib.ExitStack) -> tuple[int, bool]:
    """A descriptor, and whether it has the name yet. One without vanishes if the process dies."""
    stack.callback(pathlib.Path(name).unlink, missing_ok=True)
    with contextlib.suppress(OSError, AttributeError):
        if os.path.isdir("/proc/self/fd"):
            return os.open(os.path.dirname(real), os.O_TMPFILE | os.O_RDWR, 0o666), False
    return os.open(name, os.O_CREAT | os.O_EXCL | os.O_RDWR, 0o666), True


def _copy_over(draft: int, real: str) -> None:
    """For a file in a read-only folder, or one that is mounted by itself."""
    with open(draft, "rb", closefd=False) as source, open(real, "r+b") as target:
        size = source.seek(0, os.SEEK_END)
        if size:
            os.posix_fallocate(target.fileno(), 0, size)
        source.seek(0)
        shutil.copyfileobj(source, target)
        target.truncate()


def _put_in_place(draft: int, name: str, named: bool, real: str) -> None:
    with contextlib.suppress(FileNotFoundError, PermissionError):
        earlier = os.stat(real)
        os.fchmod(draft, stat.S_IMODE(earlier.st_mode))
        os.fchown(draft, earlier.st_uid, earlier.st_gid)
    os.fsync(draft)
    try:
        if not named:  # a descriptor for the source makes Python follow the link
            os.link(f"/proc/self/fd/{draft}", name, src_dir_fd=draft)
        os.replace(name, real)
    except OSError as error:
        if error.errno not in (errno.EBUSY, errno.EACCES, errno.EPERM, errno.EXDEV, errno.EROFS):
            raise
        open(real, "ab").close()
        _copy_over(draft, real)


@contextlib.contextmanager
def _drafting(path: PathLike) -> Iterator[Any]:
    real = os.path.realpath(path)
    name = _beside(real)
    with contextlib.ExitStack() as stack:
        with naming(path):
            if os.access(os.path.dirname(real), os.W_OK):
                draft, named = _open_draft(real, name, stack)
                stack.callback(os.close, draft)
            else:
                draft, named = stack.enter_context(tempfile.TemporaryFile()).fileno(), False
        with io.BufferedWriter(NamedFile(draft, path, closefd=False)) as file:
            yield file
        with naming(path):
            _put_in_place(draft, name, named, real)


@contextlib.contextmanager
def _directly(path: PathLike) -> Iterator[Any]:
    new = not os.path.lexists(path)
    with naming(path):
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o666)
    try:
        with io.BufferedWriter(NamedFile(descriptor, path)) as file:
            yield file
    except BaseException:
        if new and not os.path.getsize(path):
            os.unlink(path)
        raise


def writing(path: PathLike, growing: bool = False) -> contextlib.AbstractContextManager[Any]:
    """A binary file. One that is `growing` is of use at any length, so where there is nothing to
    lose it is written in place, and can be watched."""
    check_writable(path)
    nothing_to_lose = not os.path.exists(path) or not os.path.getsize(path)
    return _directly(path) if is_stream(path) or (growing and nothing_to_lose) else _drafting(path)


def write(path: PathLike, data: bytes) -> None:
    with writing(path) as file:
        file.write(data)

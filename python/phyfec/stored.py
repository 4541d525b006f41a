# SPDX-License-Identifier: GPL-3.0-or-later
"""Our own JSON files, each of which names its format and that format's version."""
import json
import zlib
from typing import Any, Callable, TypeVar

T = TypeVar("T")


def parse(path: object, contents: bytes, name: str, latest: int, convert: Callable[[Any], T],
          damaged: str, real: Callable[[str], Any] = float) -> T:
    """Hands a document of version 1 to `latest` to `convert`, which may trip over it in any of the
    usual ways. The error then ends with `damaged`."""
    try:
        document = json.loads(contents, parse_float=real)
        version = int(document["format_version"]) if document["format"] == name else 0
        if 1 <= version <= latest:
            return convert(document)
    except (ValueError, LookupError, TypeError, RecursionError, AttributeError, OverflowError,
            zlib.error):
        version = 0
    if version < 1:
        raise ValueError(f"{path} {damaged}")
    raise ValueError(f"{path} has format version {version}, but this gr-phyfec reads up to "
                     f"{latest}")

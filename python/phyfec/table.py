# SPDX-License-Identifier: GPL-3.0-or-later
"""The C library's table of families and keys, and descriptions built from it."""
import os
import re
from typing import Any, Mapping, NamedTuple, Optional

from .matrices import matrix_file
from .phyfec_python import Code, SlidingPolar, _table


class Key(NamedTuple):
    """A key of a description; phyfec/family.h explains the fields."""

    name: str
    label: str
    type: str
    min: float
    max: float
    choices: tuple[str, ...]
    default: Optional[str]
    example: Optional[str]
    required: bool
    receiver: bool
    list: bool
    help: str

    @property
    def rule(self) -> str:
        """The values allowed, in words."""
        ranges = {
            "integer": f"{self.min:.0f}..{self.max:.0f}",
            "octal": f"octal {int(self.min):o}..{int(self.max):o}",
            "real": f"{self.min:g}..{self.max:g}",
            "text": "text",
            "file": "a file",
        }
        parts = [ranges[self.type]] if self.type in ranges else []
        rule = ", ".join([*parts, *self.choices])
        return rule + ("; several joined by +" if self.list else "")


class Family(NamedTuple):
    """A family of codes, or a kind of rate matcher."""

    name: str
    title: str
    help: str
    keys: tuple[Key, ...]

    @property
    def example(self) -> str:
        """A description that works."""
        return describe(self.name, {key.name: key.example for key in self.keys if key.required})


def _read_table(matchers: bool) -> dict[str, Family]:
    def key(fields: tuple) -> Key:
        return Key(*fields)._replace(choices=tuple(fields[5].split("|")) if fields[5] else ())

    return {name: Family(name, title, text, tuple(map(key, keys)))
            for name, title, text, keys in _table(matchers)}


def families() -> dict[str, Family]:
    """The families of codes, by name."""
    return _read_table(False)


def rate_matcher_kinds() -> dict[str, Family]:
    """The kinds of rate matcher, by name."""
    return _read_table(True)


def _spell(value: Any) -> str:
    if isinstance(value, range) and value.step == 1 and value:
        return f"{value[0]}-{value[-1]}"
    if getattr(value, "ndim", 0) == 1 or isinstance(value, (list, tuple, range)):
        return "+".join(map(_spell, value))
    if isinstance(value, bool) or isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)


def describe(family: str, keys: Mapping[str, object]) -> str:
    """A description with lists joined and file names quoted. None and "" leave a key out.
    The key `file` may be given the matrix itself."""
    items = []
    for name, value in keys.items():
        if name == "file" and (isinstance(value, (list, tuple)) or getattr(value, "shape", None)):
            value = matrix_file(value)
        text = "" if value is None else _spell(value)
        if any(mark in text for mark in ",\"'") or text != text.strip():
            text = '"' + text.replace('"', '""') + '"'
        if text:
            items.append(f"{name}={text}")
    return family + (":" + ",".join(items) if items else "")


def define(family: str, keys: Mapping[str, object]) -> Code:
    """The code of a form in which every key is filled in, as in GRC: defaults are left out."""
    known = families()
    defaults = {key.name: key.default for key in known[family].keys} if family in known else {}
    make = SlidingPolar if family == "sliding-polar" else Code
    return make(describe(family, {name: value for name, value in keys.items()
                                  if _spell(value) != defaults.get(name)}))


def items_of(description: str) -> dict[str, str]:
    """The keys of a description in standard form, where a path is quoted if it needs to be."""
    return {name: text[1:-1].replace('""', '"') if text.startswith('"') else text
            for name, text in re.findall(r'[:,](\w+)=("(?:[^"]|"")*"|[^,]*)', description)}


def files_in(description: str) -> dict[str, str]:
    """The paths among those keys."""
    keys = families()[description.partition(":")[0]].keys
    files = {key.name for key in keys if key.type == "file"}
    return {name: os.path.expanduser(text) if text.startswith("~/") else text
            for name, text in items_of(description).items()
            if name in files and (not name.endswith("frozen") or text.strip("0123456789+- "))}

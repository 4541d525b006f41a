# SPDX-License-Identifier: GPL-3.0-or-later
"""The reference for descriptions."""
import textwrap
from typing import Iterator

from gnuradio import phyfec

from .definitions import NOTICE


def reference_section(family: phyfec.Family) -> Iterator[str]:
    yield from (f"### `{family.name}`: {family.title}", "", textwrap.fill(family.help, 100), "",
                f"Example: `{family.example}`", "",
                "| Key | Values | Default | Meaning |", "|---|---|---|---|")
    for key in family.keys:
        default = "required" if key.required else key.default or ""
        meaning = f"{'Receiver. ' if key.receiver else ''}{key.label}. {key.help}"
        yield f"| `{key.name}` | {key.rule} | {default} | {meaning.replace('|', '&#124;')} |"
    yield ""


def reference() -> Iterator[str]:
    yield from (f"<!-- {NOTICE} -->", "# Codes and their keys", "", textwrap.fill(
        "A description is `family:key=value,key=value`. Lists use `+`, and integers may be "
        "hexadecimal with `0x`. Case and spaces around items do not matter, file names aside; put "
        "a file name that holds commas or quotes in quotes, and double any of that quote inside "
        "it. One string serves both ends, as an encoder ignores the receiver's keys. `phyfec "
        "codes` prints this page, and `phyfec info CODE` a code's sizes.", 100), "")
    for title, table in (("Families", phyfec.families()),
                         ("Rate matchers", phyfec.rate_matcher_kinds())):
        yield from (f"## {title}", "")
        for family in table.values():
            yield from reference_section(family)


def files() -> Iterator[tuple[str, str]]:
    yield "docs/codes.md", "\n".join(reference())

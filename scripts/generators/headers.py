# SPDX-License-Identifier: GPL-3.0-or-later
"""The reference for C: each header's own words, and its declarations with their comments."""
import pathlib
import re
from typing import Iterator

ROOT = pathlib.Path(__file__).resolve().parents[2]
_PLUMBING = r"^(#include.*|#ifndef PHYFEC_\w+_H|#define PHYFEC_\w+_H|PHYFEC_(BEGIN|END)_API)\n"


def section(path: pathlib.Path) -> Iterator[str]:
    found = re.fullmatch(r"/\* SPDX.*?\n/\* (.*?)\s*\*/\n(.*)#endif\n", path.read_text(), re.S)
    if not found:
        raise SystemExit(f"{path.name} does not open with a comment")
    body = re.sub(r"/\* clang-format off.*?clang-format on \*/", "", found[2], flags=re.S)
    body = re.sub(r"\n\{\n.*?\n\}", ";", re.sub(_PLUMBING, "", body, flags=re.M), flags=re.S)
    yield from (f"## phyfec/{path.name}", "", re.sub(r"\n \* ?", "\n", found[1]), "", "```c",
                re.sub(r"\n{3,}", "\n\n", body).strip(), "```", "")


def files() -> Iterator[tuple[str, str]]:
    text = "\n".join([
        "<!-- Written by scripts/generate from include/phyfec; edit that. -->", "# C headers", "",
        *(line for path in sorted(ROOT.glob("include/phyfec/*.h")) for line in section(path))])
    for name in re.findall(r"(phyfec_\w+);", (ROOT / "lib/core/libphyfec.map").read_text()):
        if not re.search(rf"\b{name}\(", text):
            raise SystemExit(f"{name} is exported, but no header declares it")
    yield "docs/reference/c.md", text

# SPDX-License-Identifier: GPL-3.0-or-later
"""The reference for blocks, from their GRC definitions."""
import pathlib
import re
from typing import Any, Iterator

import yaml

ROOT = pathlib.Path(__file__).resolve().parents[2]


def port(entry: dict[str, Any]) -> str:
    if entry.get("domain") == "message":
        return f"`{entry['id']}`"
    return "a stream" + ("" if "$" in entry["dtype"] else f" of {entry['dtype']}")


def parameter(entry: dict[str, Any]) -> str:
    labels = entry.get("option_labels", entry.get("options", []))
    default = entry.get("default", entry.get("options", [""])[0])
    named = dict(zip(entry.get("options", []), labels)).get(default)
    shown = named or (f"`{default}`" if default != "" else "")
    return f"| `{entry['id']}` | {entry['label']} | {shown} | {'; '.join(map(str, labels))} |"


def section(block: dict[str, Any]) -> Iterator[str]:
    if not block.get("documentation"):
        raise SystemExit(f"{block['id']} has no documentation")
    template = block["templates"].get("make") or block["templates"]["var_make"]
    made = re.search(r"phyfec\.(?!grc)([\w.]+)\(|qt\.\w+(?=\()", template)
    python = f"; in Python `{made[1] or made[0]}`" if made else ""
    yield from (f"## {block['label']}", "",
                f"`{block['id']}`, under `{block['category']}`{python}.", "")
    for side, name in ("inputs", "In"), ("outputs", "Out"):
        yield f"- {name}: {', '.join(map(port, block.get(side, []))) or 'nothing'}"
    yield from ("", "| Parameter | Label | Default | Choices |", "|---|---|---|---|")
    yield from (parameter(entry) for entry in block["parameters"] if entry["id"] != "sizes")
    yield from ("", block["documentation"], "")


def files() -> Iterator[tuple[str, str]]:
    blocks = [yaml.safe_load(path.read_text()) for path in ROOT.glob("grc/phyfec_*.block.yml")]
    blocks.sort(key=lambda block: (block["category"], block["label"]))
    yield "docs/reference/blocks.md", "\n".join([
        "<!-- Written by scripts/generate from grc/; edit that. -->", "# Blocks", "",
        "Ports with names carry messages. The code definitions have [their family's keys]"
        "(../codes.md) as parameters.", "", *(line for block in blocks for line in section(block))])

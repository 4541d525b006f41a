# SPDX-License-Identifier: GPL-3.0-or-later
"""The reference for Python: signatures from the types, and texts from the docstrings."""
import ast
import importlib
import inspect
import pathlib
import re
from typing import Any, Iterator

from gnuradio import phyfec

PACKAGE = pathlib.Path(__file__).resolve().parents[2] / "python/phyfec"
ALIASES = {"_Code": "Code | str", "_Bits": "ndarray", "_Floats": "ndarray", "_EachFrame": "Any",
           "_Counts": "dict[str, int]", "_Modulation": "str | constellation"}
CONSTANTS = {"VERDICTS": "The names of [the verdicts](../soft-values.md#verdicts), in C's order."}


def definitions() -> dict[str, Any]:
    """Every class and function at the top of a file, by name; the compiled ones win."""
    paths = [*sorted(PACKAGE.rglob("*.py")), PACKAGE / "phyfec_python.pyi"]
    return {node.name: node for path in paths if "cli" not in path.relative_to(PACKAGE).parts
            for node in ast.parse(path.read_text()).body
            if isinstance(node, (ast.ClassDef, ast.FunctionDef))}


def text_of(thing: Any) -> str:
    """Without the signature that pybind11 puts first, which differs from version to version."""
    return re.sub(r"^\w+\(.*\) -> .*\s*", "", inspect.cleandoc(thing.__doc__ or "")).strip()


def source(node: Any) -> str:
    return re.sub(r"\b_\w+", lambda name: ALIASES.get(name[0], name[0]), ast.unparse(node))


def signature(name: str, node: ast.FunctionDef) -> str:
    arguments = re.sub(r"^(self|cls)(, )?", "", source(node.args))
    returns = f" -> {source(node.returns)}" if node.returns else ""
    return f"`{name}({arguments}){returns.removesuffix(' -> None')}`"


def members(node: ast.ClassDef, thing: Any) -> Iterator[str]:
    for member in node.body:
        if isinstance(member, ast.AnnAssign):
            yield f"- `{source(member.target)}: {source(member.annotation)}`"
        elif isinstance(member, ast.FunctionDef) and member.name == "__init__":
            yield f"- {signature(node.name, member)}"
        elif isinstance(member, ast.FunctionDef) and not member.name.startswith("_"):
            text = " ".join(text_of(getattr(thing, member.name)).split())
            yield f"- {signature(member.name, member)}" + f": {text}" * bool(text)


def entry(prefix: str, name: str, thing: Any, known: dict[str, Any]) -> Iterator[str]:
    text, node = CONSTANTS.get(name) or text_of(thing), known.get(name)
    if not text:
        raise SystemExit(f"{prefix}{name} has no docstring")
    yield from (f"## {prefix}{name}", "")
    if isinstance(node, ast.FunctionDef):
        yield from (signature(name, node), "")
    yield from (re.sub(r"\n(?=\w+(, \w+)*: )", "\n- ", text), "")
    if isinstance(node, ast.ClassDef):
        lines = list(members(node, thing))
        own = [name for name in vars(thing) if not name.startswith("_")]
        if "phyfec_python" in thing.__module__:
            if missing := [name for name in own if f"`{name}" not in "".join(lines)]:
                raise SystemExit(f"phyfec_python.pyi lacks {missing} of {node.name}")
        yield from (*lines, "")


def files() -> Iterator[tuple[str, str]]:
    known = definitions()
    modules = {"": phyfec, "sim.": phyfec.sim, "qt.": importlib.import_module("gnuradio.phyfec.qt")}
    yield "docs/reference/python.md", "\n".join([
        "<!-- Written by scripts/generate from python/phyfec; edit that. -->", "# Python names", "",
        "All are in `gnuradio.phyfec`. [The blocks' reference](blocks.md) has ports and tags.", "",
        *(line for prefix, module in modules.items()
          for name in sorted(module.__all__, key=lambda name: (name.lower(), name))
          for line in entry(prefix, name, getattr(module, name), known))])

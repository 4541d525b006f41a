# SPDX-License-Identifier: GPL-3.0-or-later
"""What GRC's block definitions, and the programs that they generate, call."""
import functools
import re
from typing import Any, Callable, Optional

from gnuradio import gr

from . import phyfec_python
from .phyfec_python import Code, RateMatcher
from .table import describe, families, rate_matcher_kinds

_NAME = re.compile(r"(?<![\w.])[A-Za-z_]")
_last_complaint = [""]


def live(function: Callable[..., Any], *arguments: Any) -> Any:
    """Calls the function. An impossible value is logged once, and gives None: an exception in a
    slider's callback would end the application."""
    try:
        return function(*arguments)
    except (ValueError, TypeError, RuntimeError) as error:
        if _last_complaint[0] != str(error):
            gr.logger("phyfec").warn(f"{error}; keeping the last good value")
        _last_complaint[0] = str(error)
        return None


@functools.cache
def _words() -> frozenset[str]:
    choices = (choice for table in (families(), rate_matcher_kinds())
               for family in table.values() for key in family.keys for choice in key.choices)
    return frozenset([*choices, "", "auto", "count", "neighbours", "neighbors"])


def _is_expression(text: Any) -> bool:
    """GRC takes a text field for plain text unless it gives a string, so a numeric variable arrives
    as its name."""
    return isinstance(text, str) and any(
        part.strip().lower() not in _words() and _NAME.search(part) for part in text.split("+"))


def source(field: Any) -> str:
    """A text field of a template, as Python."""
    text = field()
    return text if _is_expression(text) and str(field) == repr(text) else str(field)


def value(text: Any, variables: dict[str, Any]) -> Any:
    """The same field's value in the editor."""
    try:
        return eval(text, dict(variables)) if _is_expression(text) else text
    except Exception:
        return text


def matcher(kind: str, keys: dict[str, Any]) -> Optional[str]:
    """A description; None where a field names a variable, which a block's checks cannot see."""
    return None if any(map(_is_expression, keys.values())) else describe(kind, keys)


@functools.lru_cache(maxsize=64)
def _made(function: Callable[..., Any], *arguments: Any) -> Any:
    return function(*arguments)


def check(block: str, first: Any, *rest: Any) -> str:
    """Makes the block, so that the editor shows its reason for refusing. Gives the type of the
    field that asks, as only a field's own expression can put words of ours on a red block."""
    if first is not None:
        _made(getattr(phyfec_python, block), str(first) if isinstance(first, Code) else first,
              *rest)
    return "string"


def sizes(code: Any, *names: str) -> str:
    """For the canvas: those sizes of a code, or of a rate matcher, with arrows between."""
    try:
        made = _made(RateMatcher if "sent_bits" in names else Code, str(code))
    except ValueError:
        return "Frames of"
    return " \u2192 ".join(str(getattr(made, name, None) or made.details.get(name, "?"))
                           for name in names)

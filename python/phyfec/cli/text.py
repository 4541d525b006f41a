# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers from text as people save it, read a piece at a time.

Encodings are told by their byte-order mark or their zero bytes. Blanks, commas, semicolons,
square brackets and quotes separate values; #, % and // start comments; title lines may come first.
"""
import codecs
import re
import unicodedata
from typing import Iterator, Optional

import numpy as np

from .streams import Source

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
          (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_BLANKS = str.maketrans({**dict.fromkeys(";[]{}\"'\ufeff\u200b\x1a", " "), "\u2212": "-"})
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|%|//|```")  # but not a spreadsheet's #DIV/0!
_NUMBER = re.compile(r"[-+]?((\d+[.,]?\d*|\.\d+)(e[-+]?\d+)?|inf(inity)?|nan)", re.I | re.A)
_LONGEST_PIECE = 1 << 16
_MOST_TITLES = 20


def _decode(source: Source) -> Iterator[str]:
    head = source.read_exactly(4)
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), "utf-8")
    if encoding == "utf-8" and head[:2].count(0) == 1:
        encoding = "utf-16-be" if head[0] == 0 else "utf-16-le"
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    yield decoder.decode(head)
    for chunk in source.chunks(_LONGEST_PIECE):
        yield decoder.decode(chunk)
    yield decoder.decode(b"", final=True) + "\n"


def _pieces(source: Source) -> Iterator[list[tuple[int, str]]]:
    """What has arrived, as (line number, text without its comment). A long line comes in parts."""
    line, rest, after_return = 1, "", False
    for text in filter(None, _decode(source)):
        skipped = text[1:] if after_return and text[0] == "\n" else text
        plain = unicodedata.normalize("NFKC", skipped).translate(_BLANKS)
        after_return = text[-1] == "\r"
        *whole, rest = re.split(r"\r\n|\r|\n", rest + plain)
        pieces = [(line + i, _COMMENT.split(part, 1)[0]) for i, part in enumerate(whole)]
        line += len(whole)
        if len(rest) > _LONGEST_PIECE:
            body, *comment = _COMMENT.split(rest, 1)
            cut = max(map(body.rfind, " \t")) + 1 or body.rfind(",") + 1
            if comment or len(body) - cut > _LONGEST_PIECE // 2:
                cut = len(body)  # only a run of bits is this long, and it can be cut anywhere
            pieces.append((line, body[:cut]))
            rest = "#" if comment else body[cut:]
        yield pieces


def _is_title(text: str) -> bool:
    """It starts with a word and is not mostly numbers, as a row with a damaged cell would be."""
    numeric = [word[0] in "0123456789+-.(" or bool(_NUMBER.fullmatch(word))
               for word in text.replace(",", " ").split()]
    return not numeric[0] and 2 * sum(numeric) <= len(numeric)


def _data(source: Source) -> Iterator[list[tuple[int, str]]]:
    """The same without blank lines, and without the title lines that come before any data."""
    started, titles = False, 0
    for pieces in _pieces(source):
        pieces = [(line, text) for line, text in pieces if text.replace(",", " ").strip()]
        while pieces and not started and titles < _MOST_TITLES and _is_title(pieces[0][1]):
            del pieces[0]
            titles += 1
        if pieces:
            started = True
            yield pieces
    if titles and not started:
        raise source.error("there is text but no line of numbers")


def read_bits(source: Source) -> Iterator[np.ndarray]:
    """Runs of 0 and 1, with or without separators; 1.0 and 0.000e+00 count too."""
    for pieces in _data(source):
        runs = []
        try:
            for line, text in pieces:
                for word in text.replace(",", " ").split():
                    if word.strip("01"):
                        if not _NUMBER.fullmatch(word) or float(word) not in (0, 1):
                            raise source.error(f"line {line}: {word[:20]!r} is not a bit, 0 or 1")
                        word = str(int(float(word)))
                    runs.append(word)
        finally:
            yield np.frombuffer("".join(runs).encode(), np.uint8) - ord("0")


def read_rows(source: Source) -> Iterator[tuple[int, list[int]]]:
    """Each line's number, and the whole numbers on it."""
    for pieces in _data(source):
        for line, text in pieces:
            words = text.replace(",", " ").split()
            for word in words:
                if not _NUMBER.fullmatch(word) or not float(word).is_integer():
                    raise source.error(f"line {line}: {word[:20]!r} is not a whole number")
            yield line, [int(float(word)) for word in words]


def _has_decimal_commas(pieces: list[tuple[int, str]]) -> Optional[bool]:
    """True for `0,5; -1,25`, False for `0.5,-1.25` and `5,-12,7`, None without a comma."""
    words = [word for _, text in pieces for word in text.split()]
    if not any("," in word for word in words):
        return None
    return all("." not in word and _NUMBER.fullmatch(word) and word[-1] != "," for word in words)


def read_reals(source: Source) -> Iterator[np.ndarray]:
    decimal_commas = None
    for pieces in _data(source):
        if decimal_commas is None:
            decimal_commas = _has_decimal_commas(pieces)
        values = []
        try:
            for line, text in pieces:
                if re.search(r"[^\s,]\s*,\s*,[\s,]*[^\s,]", text):
                    raise source.error(f"line {line}: a value is missing between two commas")
                for word in text.replace(",", "." if decimal_commas else " ").split():
                    if not _NUMBER.fullmatch(word):
                        raise source.error(f"line {line}: {word[:20]!r} is not a number")
                    values.append(float(word))
        finally:
            yield np.array(values, np.float64)

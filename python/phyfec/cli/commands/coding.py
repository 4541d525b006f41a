# SPDX-License-Identifier: GPL-3.0-or-later
"""`phyfec encode` and `phyfec decode`."""
import argparse
import collections
import json
import math
from typing import Any, Iterable, Iterator, Mapping, Optional

import numpy as np

from ... import Code, Result
from .. import FAILED, formats, options, paths, warn
from ..streams import Source, open_output

BATCH_VALUES = 1 << 20


def _add_command(subparsers: Any, name: str, text: str) -> Any:
    parser = subparsers.add_parser(name, help=text, description=text)
    parser.add_argument("code", metavar="CODE", type=paths.Description,
                        help="a description of a code")
    parser.add_argument("source", metavar="IN", nargs="?", type=paths.Input,
                        help="default: standard input")
    parser.add_argument("-o", "--output", metavar="OUT", type=paths.Output,
                        help="default: standard output")
    parser.add_argument("--format", choices=formats.BIT_FORMATS, default="bits",
                        help="bits one to a byte as a File Sink writes them (the default), packed "
                             "with the most significant first, or text with a frame a line")
    parser.add_argument("--first-id", type=options.integer(0), default=0, metavar="N",
                        help="the first frame's number, for guard=block-id")
    return parser


def _ids(text: str) -> list[int]:
    return [options.integer(0)(item) for item in text.replace("+", ",").split(",")]


def register(subparsers: Any) -> None:
    parser = _add_command(subparsers, "encode", "encode bits")
    parser.add_argument("--block-ids", type=_ids, metavar="N,N...",
                        help="IDs of your own for guard=block-id, one for each frame")
    parser.set_defaults(run=run_encode)
    parser = _add_command(subparsers, "decode", "decode soft values, which are positive for 1")
    parser.add_argument("--input", choices=formats.SOFT_FORMATS, default="float32",
                        help="the form of the soft values (default: float32). uint8 is offset by "
                             "128; bits and packed are hard bits, as encode writes them")
    parser.add_argument("--positive-is-zero", action="store_true",
                        help="the sign of MATLAB, AFF3CT and srsRAN")
    parser.add_argument("--threads", type=options.integer(1, 64), default=1, metavar="N",
                        help="share the frames among N threads")
    parser.add_argument("--json", action="store_true",
                        help="one object a frame, with payload, accepted and verdict")
    parser.set_defaults(run=run_decode)


def _batch_frames(code: Code) -> int:
    return max(1, BATCH_VALUES // max(code.coded_bits, code.payload_bits))


def run_encode(args: argparse.Namespace) -> int:
    code, next_id = Code(args.code), args.first_id
    with Source(args.source) as source, open_output(args.output, True) as file, \
            formats.BitWriter(file, args.format) as writer:
        pieces = formats.read_bits(source, args.format, code.payload_bits)
        for bits in formats.whole_frames(source, pieces, code.payload_bits, "bits",
                                         _batch_frames(code),
                                         padding=7 if args.format == "packed" else 0):
            ids = args.block_ids and args.block_ids[next_id - args.first_id:][:len(bits)]
            writer.write(code.encode(bits, first_id=next_id, block_ids=ids))
            next_id += len(bits)
    return 0


def _negate(soft: np.ndarray) -> np.ndarray:
    """The most negative integer has no opposite, so it first moves up by one."""
    return -(np.maximum(soft, -np.iinfo(soft.dtype).max) if soft.dtype.kind == "i" else soft)


def _json_lines(code: Code, result: Result) -> Iterator[str]:
    columns = {name: getattr(result, name).tolist()
               for name in ("accepted", "verdict", *code.figures)}
    if len(code.segment_bits) > 1:
        columns["segment_verdicts"] = result.segment_verdicts.tolist()
    found = {name: getattr(result, name).tolist() for name in ("inverted", "slip")}
    for i, (payload, *row) in enumerate(zip(result.payload, *columns.values())):
        row = [None if isinstance(x, float) and not math.isfinite(x) else x for x in row]
        yield json.dumps({"payload": formats.bits_as_text(payload),
                          **dict(zip(columns, row)),
                          **{name: int(all_[i]) for name, all_ in found.items() if all_[i]}}) + "\n"


def list_verdicts(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count} {verdict}" for verdict, count in counts.items())


def _hint(code: Code, soft: np.ndarray, result: Result, negated: bool) -> str:
    inverted, text = code._hint(soft, result)
    change = f"{'leave out' if negated else 'try'} --positive-is-zero"
    return f"they decode with the opposite sign, so {change}" if inverted else text


def _decode(code: Code, batches: Iterable[np.ndarray],
            first_id: int) -> Iterator[tuple[np.ndarray, Result, slice]]:
    """Each batch, with the frames of it whose verdicts are final. A last frame whose block ID is
    out of sequence waits for the next, or for the end."""
    result: Optional[Result] = None
    waiting: list[tuple[np.ndarray, Result, slice]] = []
    try:
        for soft in batches:
            result, is_open = code._decode_next(soft, first_id, result)
            yield from waiting
            waiting = [(soft, result, slice(-1, None))] if is_open else []
            yield soft, result, slice(len(soft) - is_open)
    except (ValueError, OSError):
        yield from waiting
        raise
    yield from waiting


def run_decode(args: argparse.Namespace) -> int:
    code, frames = Code(args.code, args.threads), 0
    rejected: collections.Counter[str] = collections.Counter()
    hint, next_look = "", 0
    with Source(args.source) as source, open_output(args.output, True) as file, \
            formats.BitWriter(file, args.format) as writer:
        batches = formats.whole_frames(source,
                                       formats.read_soft(source, args.input, code.coded_bits),
                                       code.coded_bits, "soft values", _batch_frames(code),
                                       padding=7 if args.input == "packed" else 0)
        for soft, result, part in _decode(
                code, map(_negate, batches) if args.positive_is_zero else batches, args.first_id):
            frames += len(soft[part])
            rejected.update(result.verdict[part][~result.accepted[part]].tolist())
            if not hint and sum(rejected.values()) >= next_look:
                hint = _hint(code, soft, result, args.positive_is_zero)
                next_look = 4 * sum(rejected.values()) + 1
            if args.json:
                file.write("".join(list(_json_lines(code, result))[part]).encode())
                file.flush()
            else:
                writer.write(result.payload[part])
    if rejected:
        warn(f"{sum(rejected.values())} of {frames} frames rejected ({list_verdicts(rejected)})"
             + (f"; {hint}" if hint else ""))
    elif hint:
        warn(hint)
    return FAILED if rejected else 0

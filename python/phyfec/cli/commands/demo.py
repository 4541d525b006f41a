# SPDX-License-Identifier: GPL-3.0-or-later
"""`phyfec demo`: a file through a noisy flowgraph."""
import argparse
import filecmp
import math
import os
import shutil
import tempfile
from typing import Any, Optional

import numpy as np

from ... import Code, decoder, encoder
from ...decibels import bpsk_error_rate, noise_deviation
from .. import FAILED, options, paths
from ..streams import Source
from .coding import list_verdicts

SAMPLE_BYTES = 250_000


def register(subparsers: Any) -> None:
    text = "send a file through a noisy flowgraph and check that it arrives"
    parser = subparsers.add_parser("demo", help=text, description=text)
    parser.add_argument("file", metavar="FILE", nargs="?", type=paths.Input,
                        help="default: random bytes")
    parser.add_argument("--code", default="wifi-ldpc:n=1944,rate=1/2", type=paths.Description,
                        help="default: %(default)s")
    parser.add_argument("--esn0", type=options.real(-50, 100), default=1.0, metavar="DB",
                        help="Es/N0 of a BPSK symbol (default: %(default)s)")
    parser.set_defaults(run=run)


def _write_message(path: Optional[str], copy: str) -> int:
    with open(copy, "wb") as out:
        if path:
            with Source(path) as source:
                shutil.copyfileobj(source.file, out)
        else:
            out.write(np.random.default_rng(1).bytes(SAMPLE_BYTES))
        return out.tell()


def _transmit(code: Code, esn0_db: float, sent: str, received: str) -> dict[str, int]:
    from gnuradio import analog, blocks, gr

    flowgraph = gr.top_block("phyfec demo")
    channel, receiver = blocks.add_ff(), decoder(code)
    channel.set_output_multiple(1)  # it would keep back what does not fill a vector of VOLK's
    sink = blocks.file_sink(gr.sizeof_char, received)
    flowgraph.connect(blocks.file_source(gr.sizeof_char, sent), blocks.unpack_k_bits_bb(8),
                      encoder(code), blocks.char_to_float(1, 0.5), blocks.add_const_ff(-1),
                      channel, receiver, blocks.pack_k_bits_bb(8), sink)
    deviation = noise_deviation(esn0_db)
    flowgraph.connect(analog.noise_source_f(analog.GR_GAUSSIAN, deviation, 1), (channel, 1))
    flowgraph.run()
    sink.close()
    return receiver.verdicts()


def run(args: argparse.Namespace) -> int:
    code = Code(args.code)
    if code.taken_as_zero:
        raise ValueError(f"{code} cannot carry a file, as its decoder takes "
                         f"{len(code.taken_as_zero)} bits of each frame to be 0")
    with tempfile.TemporaryDirectory(prefix="phyfec-") as folder:
        sent, received = os.path.join(folder, "sent"), os.path.join(folder, "received")
        size = _write_message(args.file, sent)
        step = math.lcm(code.payload_bits, 8) // 8  # bytes that make whole frames
        os.truncate(sent, max(1, -(-size // step)) * step)
        verdicts = _transmit(code, args.esn0, sent, received)
        intact = filecmp.cmp(sent, received, shallow=False)
    flipped = bpsk_error_rate(args.esn0)
    print(f"code      {code.description}, decoded with {code.isa}")
    print(f"channel   BPSK at Es/N0 = {args.esn0:g} dB, which flips {flipped:.1%} of the bits")
    print(f"frames    {sum(verdicts.values())}: {list_verdicts(verdicts)}")
    print(f"result    {args.file or 'the random message'} ({size} bytes) "
          + ("arrived intact" if intact else "was damaged"))
    return 0 if intact and verdicts.keys() <= {"ok", "unchecked"} else FAILED

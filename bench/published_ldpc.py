# SPDX-License-Identifier: GPL-3.0-or-later
"""Block errors and false detections of the n=648 rate 1/2 Wi-Fi code, beside published figures.

    scripts/run python3 bench/published_ldpc.py [FOLDER]

With a folder, each point keeps a results file there and can be resumed.
"""
import os
import sys
from pathlib import Path

from gnuradio import phyfec

CODE = "wifi-ldpc:n=648,rate=1/2"
# Eb/N0 in dB: frames to run, and the published rates of block errors and false detections.
POINTS = {2: (5e6, 1.3e-2, 1.4e-5), 2.5: (20e6, 6.1e-4, 3.7e-6), 3: (100e6, 2.6e-5, 6.1e-7)}

if __name__ == "__main__":
    print("| Eb/N0 dB | Frames | Block errors | Published | False detections (95%) | Published |")
    print("|---|---|---|---|---|---|")
    for ebn0, (frames, block_errors, false_detections) in POINTS.items():
        results = Path(sys.argv[1], f"published-{ebn0}.json") if sys.argv[1:] else None
        point, = phyfec.simulate(CODE, ebn0=ebn0, frames=frames, jobs=len(os.sched_getaffinity(0)),
                                 results=results, progress=sys.stderr.isatty())
        print(f"| {ebn0} | {point.frames:,} | {point.bler:.1e} | {block_errors:.1e} | "
              f"{point.undetected_rate:.1e} ({point.undetected_rate_low:.1e} to "
              f"{point.undetected_rate_high:.1e}) | {false_detections:.1e} |", flush=True)

# SPDX-License-Identifier: GPL-3.0-or-later
"""Goodput of `phyfec link` through two Rayleigh paths, with plain repeats and with HARQ.

    scripts/run python3 bench/link_harq.py
"""
import random
import re
import subprocess

CODE = "nr-sch:tbs=33672,rate=0.5,g=67584,qm=2"
WAYS = {"plain repeats": ["--code", CODE, "--rounds", "20"],
        "plain repeats of Wi-Fi blocks": ["--rounds", "20"],
        "HARQ": ["--harq", "--code", CODE],
        "HARQ with 4 groups": ["--harq", "--code", CODE + ",cbgs=4"],
        "and adapting": ["--adapt", "--code", CODE + ",cbgs=4"]}
LEVELS = (2, 6, 10, 20)


def goodput(options: list[str], esn0_db: float) -> str:
    data = random.Random(1).randbytes(150_000)
    result = subprocess.run(["phyfec", "link", "loopback", "--doppler", "20", "--esn0",
                             str(esn0_db),
                             *options], input=data, capture_output=True)
    found = re.search(r"(\S+) bit/symbol", result.stderr.decode())
    return found[1] if found and result.stdout == data else "fails"


if __name__ == "__main__":
    print(f"{'bit/symbol at Es/N0':30}", *(f"{level:6}" for level in LEVELS))
    for name, options in WAYS.items():
        print(f"{name:30}", *(f"{goodput(options, level):>6}" for level in LEVELS), flush=True)

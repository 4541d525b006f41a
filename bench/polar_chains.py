# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates and decoding times of the 5G control channels.

    scripts/run python3 bench/polar_chains.py
"""
import time

import numpy as np
from gnuradio import phyfec
from gnuradio.phyfec.decibels import noise_deviation

FRAMES = 10_000
CODES = [("nr-bch:cell=1,lmax=8", -10.8), ("nr-dci:payload=39,e=108,rnti=1", 0.0),
         ("nr-dci:payload=39,e=432,rnti=1", -7.3), ("nr-uci:payload=16,e=128", -6.0),
         ("nr-uci:payload=200,e=512", -2.3), ("nr-uci:payload=1000,e=2400", -1.8)]


def decode(code: phyfec.Code, soft: np.ndarray) -> tuple[phyfec.Result, float]:
    """And microseconds of CPU a frame."""
    start = time.thread_time()
    result = code.decode(soft)
    return result, (time.thread_time() - start) * 1e6 / len(soft)


def main() -> None:
    print(f"{'code':32} Es/N0   errors  us there  us clean  us on noise  noise accepted")
    rng = np.random.default_rng(1)
    for description, esn0_db in CODES:
        code = phyfec.Code(description)
        payload = rng.integers(0, 2, (FRAMES, code.payload_bits), np.uint8)
        clean = 2 * code.encode(payload).astype(np.float32) - 1
        noise = rng.standard_normal(clean.shape, np.float32) * noise_deviation(esn0_db)
        result, usual = decode(code, clean + noise)
        errors = np.mean(~result.accepted | (result.payload != payload).any(axis=1))
        alarms, worst = decode(code, noise)
        print(f"{description:32}{esn0_db:6.1f} {errors:8.1e} {usual:9.1f} "
              f"{decode(code, clean)[1]:9.1f} {worst:12.1f} {alarms.accepted.mean():15.1e}")


if __name__ == "__main__":
    main()

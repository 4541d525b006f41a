# SPDX-License-Identifier: GPL-3.0-or-later
"""The books of a point, with chunks coming back in any order and some never."""
import random
from collections import Counter
from dataclasses import replace

import pytest
from gnuradio.phyfec.sim.settings import Limits
from gnuradio.phyfec.sim.tally import Tally


def run_chunk(outcomes, first, frames, error_limit):
    counts = Counter()
    for frame in range(first, first + frames):
        counts.update(frames=1, block_errors=outcomes[frame], bit_errors=frame * outcomes[frame])
        if error_limit and counts["block_errors"] == error_limit:
            break
    return +counts


@pytest.mark.parametrize("seed", range(40))
def test_any_order_and_any_loss_give_the_counts_of_one_pass(seed):
    chance = random.Random(seed)
    rate = chance.choice([0, 0.01, 0.1, 1])
    outcomes = [int(chance.random() < rate) for _ in range(2000)]
    tally = Tally(Limits(1, None, "block_errors"))
    for frames, errors in ((777, chance.choice([1, 9, None])), (2000, None if seed % 2 else 777)):
        tally = replace(tally, limits=Limits(frames, errors, "block_errors"), running={})
        tally.settle()
        pending = []
        while not tally.finished:
            while len(pending) < 6 and (chunk := tally.take_chunk(6)):
                pending.append(chunk)
            chunk = pending.pop(chance.randrange(len(pending)))
            counts = run_chunk(outcomes, *chunk)
            tally.record(chunk, counts, counts["frames"] * chance.uniform(0.001, 0.02))
            if chance.random() < 0.05:  # killed, and resumed from the file
                tally, pending = Tally(tally.limits, tally.counts, tally.ahead), []
                tally.settle()
        assert tally.counts == run_chunk(outcomes, 0, frames, errors)

# SPDX-License-Identifier: GPL-3.0-or-later
"""TS 38.212's polar chains and the broadcast chain, step by step and bit by bit."""
import functools
import math
import re

import numpy as np
from support import shared

GENERATORS = {6: 0x21, 11: 0x621, 16: 0x1021, 24: 0xB2B117}


@functools.cache
def table(name):
    text = shared("tables/nr-polar.txt").read_text()
    return [int(word) for word in re.search(rf"list {name} \d+\n([\d\s]+)", text)[1].split()]


def crc(bits, length):
    register = 0
    for bit in bits:
        feedback = (register >> (length - 1)) ^ int(bit)
        register = (register << 1) % 2 ** length ^ feedback * GENERATORS[length]
    return [int(digit) for digit in f"{register:0{length}b}"]


def transform(u):
    """u F^(n)."""
    if len(u) == 1:
        return list(u)
    left, right = transform(u[:len(u) // 2]), transform(u[len(u) // 2:])
    return [x ^ y for x, y in zip(left, right)] + right


def code_length(k, e, n_max):
    n1 = math.ceil(math.log2(e))
    if e <= 9 / 8 * 2 ** (n1 - 1) and k / e < 9 / 16:
        n1 -= 1
    return 2 ** max(min(n1, math.ceil(math.log2(8 * k)), n_max), 5)


def subblock_pattern(n):
    pattern = table("subblock-interleaver")
    return [pattern[32 * i // n] * (n // 32) + i % (n // 32) for i in range(n)]


def information_positions(k, e, n, count):
    """5.4.1.1; the least reliable first."""
    j, frozen = subblock_pattern(n), set()
    if e < n and k / e <= 7 / 16:
        first = 3 * n / 4 - e / 2 if e >= 3 * n / 4 else 9 * n / 16 - e / 4
        frozen = {*j[:n - e], *range(math.ceil(first))}
    elif e < n:
        frozen = set(j[e:])
    return [i for i in table("reliability") if i < n and i not in frozen][-count:]


def polar_encode(c, e, n_max, parity_bits=0):
    """5.3.1.2."""
    k = len(c)
    n = code_length(k, e, n_max)
    chosen = information_positions(k, e, n, k + parity_bits)
    parity = chosen[:parity_bits]
    if parity_bits and e - k + 3 > 192:
        parity[-1] = min(reversed(chosen[parity_bits:]), key=int.bit_count)
    u, y, bits = [0] * n, [0] * 5, iter(c)
    for i in range(n):
        y = y[1:] + y[:1]
        if i in parity:
            u[i] = y[0]
        elif i in chosen:
            u[i] = next(bits)
            y[0] ^= u[i]
    return transform(u)


def rate_match(d, k, e, uplink):
    """5.4.1."""
    n = len(d)
    y = [d[j] for j in subblock_pattern(n)]
    selected = [y[i % n] for i in range(e)] if e >= n else y[n - e:] if k / e <= 7 / 16 else y[:e]
    if not uplink:
        return selected
    side = next(t for t in range(e + 1) if t * (t + 1) // 2 >= e)
    bits = iter(selected)
    rows = [[next(bits, None) for _ in range(side - i)] for i in range(side)]
    return [rows[i][j] for j in range(side) for i in range(side - j) if rows[i][j] is not None]


def downlink(c, e):
    skipped = 164 - len(c)
    interleaved = [c[i - skipped] for i in table("input-interleaver") if i >= skipped]
    return rate_match(polar_encode(interleaved, e, 9), len(c), e, False)


def dci(payload, e, rnti):
    a = [*payload, *[0] * (12 - len(payload))]
    mask = map(int, f"{rnti:024b}")
    return downlink(a + [x ^ y for x, y in zip(crc([1] * 24 + a, 24), mask)], e)


def uci(payload, e):
    size = len(payload)
    blocks = 2 if (size >= 360 and e >= 1088) or size >= 1013 else 1
    sent = []
    for a in np.reshape([0] * (size % blocks) + list(payload), (blocks, -1)).tolist():
        c = a + crc(a, 6 if size <= 19 else 11)
        d = polar_encode(c, e // blocks, 10, 3 if size <= 19 else 0)
        sent += rate_match(d, len(c), e // blocks, True)
    return sent + [0] * (e % blocks)


def congruential_pattern(n, seed=4831, multiplier=7 ** 5, increment=0, modulus=2 ** 31 - 1):
    terms = [seed]
    while len(terms) < n:
        terms.append((multiplier * terms[-1] + increment) % modulus)
    return np.argsort(terms, kind="stable")


def broadcast(payload, ranked, weak, e, reverse=False, **generator):
    """For n=128. The bits at the places `weak` take the last of `ranked`."""
    a = [*payload, *crc(payload, 16)]
    strong = len(a) - len(weak)
    u = np.zeros(128, int)
    u[sorted(ranked[:strong])] = np.delete(a, weak)
    u[ranked[strong:]] = [a[i] for i in weak]
    x = np.array(transform([u[int(f"{i:07b}"[::-1], 2)] for i in range(128)]))
    y = x[congruential_pattern(128, **generator)]
    return np.resize(y[::-1] if reverse else y, e)

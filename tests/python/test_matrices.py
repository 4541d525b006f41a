# SPDX-License-Identifier: GPL-3.0-or-later
"""The `ldpc` family: files in every dialect, bad files, and the general encoder and decoder."""
import hashlib
import os
import re

import numpy as np
import pytest
from gnuradio import phyfec
from support import (ROOT, assert_refused, at_most, block_errors, bpsk, phyfec_cli, random_bits,
                     shared)

IRREGULAR = ROOT / "tests/matrices/irregular.alist"
TANNER = ROOT / "examples/matrices/tanner_155_64.qc"
HAMMING = ["7 3", "3 4", "3 2 2 2 1 1 1", "4 4 4", "1 2 3", "1 2", "1 3", "2 3", "1", "2", "3",
           "1 2 3 5", "1 2 4 6", "1 3 4 7"]


def load(path, **keys):
    return phyfec.Code(phyfec.describe("ldpc", {"file": path, **keys}))


def from_text(tmp_path, text, **keys):
    path = tmp_path / "h.alist"
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return load(path, **keys)


def read_dense(path):
    """A plain reader for well-formed files."""
    head, *lines = [list(map(int, line.split())) for line in path.read_text().splitlines()
                    if line.strip() and line[0] != "#"]
    if len(head) == 3:
        eye = np.eye(head[2], dtype=int)
        return np.block([[np.roll(eye, s, 1) * (s >= 0) for s in row] for row in lines[:head[1]]])
    h = np.zeros((head[1] + 1, head[0]), int)
    for column, rows in enumerate(lines[3 if len(lines[1]) == head[0] else 1:][:head[0]]):
        h[rows, column] = 1
    return h[1:]


def alist(h, padded=False, weights=True, both=True):
    sides = [[list(np.flatnonzero(line) + 1) for line in side] for side in (h.T, h)]
    largest = [max(map(len, side)) for side in sides]
    lines = [h.shape[::-1], largest] + [map(len, side) for side in sides if weights]
    for side, width in list(zip(sides, largest))[:1 + both]:
        lines += [items + [0] * (width - len(items)) * padded for items in side]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def generator(code):
    return code.encode(np.eye(code.payload_bits, dtype=np.uint8))


def check_code(code, h):
    payload = random_bits(code, 20)
    coded = code.encode(payload)
    assert not (coded @ h.T % 2).any()
    result = code.decode(bpsk(coded, 8))
    assert result.accepted.all() and np.array_equal(result.payload, payload)


FORMS = {
    "crlf": lambda t: t.replace("\n", "\r\n").rstrip(),
    "cr": lambda t: t.replace("\n", "\r"),
    "tabs": lambda t: t.replace(" ", "\t"),
    "commas": lambda t: t.replace(" ", ","),
    "spreadsheet": lambda t: t.replace(" ", ";").replace("\n", ";;\n"),
    "blank lines": lambda t: "\n" + t.replace("\n", " \n\n"),
    "comments": lambda t: "% 5 7\nMatrix no. 3\n" + t.replace("\n", " # 1 \u00e9\n// 2\n", 3),
    "savetxt": lambda t: re.sub(r"\d+", lambda m: f"{int(m[0]):.18e}", t),
    "typeset": lambda t: t.replace(" ", "\u00a0").replace("-", "\u2212"),
    **{name: lambda t, name=name: t.encode(name)
       for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
}


@pytest.mark.parametrize("name, n, k", [
    ("LDPC-CCSDS_64_128.alist", 128, 64), ("WIMAX_288_576.alist", 576, 288),
    ("n_0100_k_0042_gap_02.alist", 100, 42), ("Mackay_96.3.963.alist", 96, 50),
    ("Alist_N23_M11.txt", 23, 12), ("N648_R56.qc", 648, 540), (IRREGULAR, 203, 102),
    (TANNER, 155, 64), (ROOT / "tests/matrices/small_blocks.qc", 84, 56)], ids=str)
def test_every_form_of_a_file_is_the_same_code(tmp_path, name, n, k):
    path = shared(f"matrices/{name}") if isinstance(name, str) else name
    code, h = load(path), read_dense(path)
    assert (code.coded_bits, code.payload_bits) == (n, k)
    check_code(code, h)
    texts = [form(path.read_text()) for form in FORMS.values()]
    texts += [alist(side, padded, weights, both) for side in (h, h.T, h[::-1])
              for padded in (False, True) for weights in (False, True) for both in (False, True)]
    texts += [alist(h, padded).replace("\n", " ") for padded in (False, True)]
    texts += [alist(h).replace(" ", "\n")]
    for text in texts:
        assert np.array_equal(generator(from_text(tmp_path, text)), generator(code)), text[:60]


def test_the_manuals_examples_load(tmp_path):
    examples = re.findall(r"\n\n((?:    \d.*\n)+)", (ROOT / "docs/matrices.md").read_text())
    codes = [from_text(tmp_path, text) for text in examples]
    assert [(code.coded_bits, code.payload_bits) for code in codes] == [(7, 4), (81, 54)]


def test_the_encoder_is_pinned():
    code = load(IRREGULAR)
    assert code.details["information_at"] == "0-98+100+103+107"
    assert hashlib.sha256(generator(code)).hexdigest()[:16] == "f7a99feffc52ae42"


def test_a_quasi_cyclic_file_is_the_wifi_code_on_the_fast_decoder(tmp_path):
    path = shared("matrices/N648_R56.qc")
    wifi = generator(phyfec.Code("wifi-ldpc:n=648,rate=5/6"))
    for code in load(path), from_text(tmp_path, alist(read_dense(path))):
        assert np.array_equal(generator(code), wifi) and code.details["decoder"] == "quasi-cyclic"


def test_punctured_columns_are_not_sent(tmp_path):
    path = ROOT / "tests/matrices/punctured.qc"
    code = load(path)
    whole = from_text(tmp_path, path.read_text().rsplit("\n", 2)[0])
    assert (code.payload_bits, code.coded_bits, whole.coded_bits) == (85, 153, 170)
    assert np.array_equal(generator(code), generator(whole)[:, 17:])
    payload = random_bits(code, 200)
    assert block_errors(code.decode(bpsk(code.encode(payload), 4)), payload) == 0


def test_empty_columns_and_rows(tmp_path):
    h = np.pad(read_dense(IRREGULAR), ((1, 1), (1, 1)))
    for padded in False, True:
        code = from_text(tmp_path, alist(h, padded))
        assert code.payload_bits == 104
        check_code(code, h)
    soft = bpsk(code.encode(random_bits(code, 1)))
    soft[0, 0] = 0
    assert code.decode(soft).verdict[0] == "no_signal"


def test_more_rows_than_columns_need_the_order(tmp_path):
    h = read_dense(TANNER)
    h = np.vstack([h, h ^ np.roll(h, 1, 0)])
    assert np.array_equal(generator(from_text(tmp_path, alist(h), order="columns")),
                          generator(load(TANNER)))


def changed(line, text):
    return "\n".join(HAMMING[:line - 1] + [text] + HAMMING[line:])


@pytest.mark.parametrize("text, line, words", [
    ("", 1, "ends before"), ("7", 1, "ends"), ("7 3\n3 4\n3 2 2 2 1", 3, "ends"),
    ("\n".join(HAMMING[:8]), 8, "ends after 4 of its 7 columns"),
    ("\n".join(HAMMING[:13]), 13, "ends after 2 of its 3 rows"),
    (changed(14, "1 3 4"), 14, "weight was given as 4"),
    (changed(1, "65537 3"), 1, "65536"), (changed(1, "4000000000 3"), 1, "nine digits"),
    (changed(1, "-7 3"), 1, "-7"), (changed(1, "8 3"), 3, "7 weights for 8 columns"),
    (changed(2, "3 3"), 4, "largest"), (changed(4, "4 4 3"), 4, "add up"),
    (changed(6, "1 4"), 6, "row 4"), (changed(6, "1 1"), 6, "twice"),
    (changed(6, "0 1"), 6, "count from 1"), (changed(6, "1 2 3"), 6, "lists 3 rows"),
    (changed(6, "1 2.5"), 6, "'2.5'"), (changed(6, "1 two"), 6, "'two'"),
    (changed(13, "1 2 4 7"), 13, "does not list column 6"), (changed(15, "1 2"), 15, "goes on"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\r1\xff", 4, "not a whole number"),
    ("3 2 4\n0 1 2\n", 2, "ends after 1 of its 2 rows"), ("3 2 4\n0 1 2\n1 2", 3, "2 numbers"),
    ("3 2 4\n0 1 2\n1 4 0", 3, "shift 4"), ("3 2 4\n0 -2 2\n1 3 0", 2, "shift -2"),
    ("3 2 0\n0 0 0\n0 0 0", 1, "at least 1"), ("300 2 400\n0", 1, "past the limit"),
    ("3 2 4\n0 1 2\n1 3 0\n1 2 1", 4, "must hold 1"), ("3 2 4\n0 1 2\n1 3 0\n1 1", 4, "2 numbers"),
    pytest.param("64 40 1024\n" + ("0 " * 64 + "\n") * 40, 34, "ones", id="too many ones"),
    pytest.param("9 3\n" + "1 " * 9_000_000, 2, "past the limit", id="too many numbers")])
def test_a_bad_file_is_refused_with_its_line(tmp_path, text, line, words):
    with pytest.raises(ValueError, match=f"h.alist, line {line}: .*{re.escape(words)}"):
        from_text(tmp_path, text)


def test_every_cut_is_refused(tmp_path):
    text = "\n".join(HAMMING)
    complete = len("\n".join(HAMMING[:11]))  # the columns alone are a dialect
    for size in set(range(len(text))) - {complete, complete + 1}:
        with pytest.raises(ValueError, match=r"line \d"):
            from_text(tmp_path, text[:size])


@pytest.mark.parametrize("text, words", [
    ("2 2 4\n0 -1\n1 0", "no information bits"), ("2 1 4\n-1 -1", "no checks"),
    ("3 1 4\n0 1 2\n0 0 1", "too few for k=8")])
def test_a_matrix_that_is_no_code_is_refused(tmp_path, text, words):
    with pytest.raises(ValueError, match=words):
        from_text(tmp_path, text)


def test_files_that_cannot_be_read(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(65 << 20)
    reasons = {"absent": "No such", ".": "ordinary", "pipe": "ordinary", "huge": "MiB"}
    for name, words in reasons.items():
        with pytest.raises(ValueError, match=words):
            load(tmp_path / name)
    assert_refused(phyfec_cli("info", f"ldpc:file={tmp_path}/absent"), "absent")


@pytest.mark.parametrize("name", ["My Code, v2.QC", "a,b=c", "it's \"new\"", " x+y: \u00e9 "])
def test_awkward_names(tmp_path, name):
    (tmp_path / name).write_bytes(TANNER.read_bytes())
    assert phyfec.Code(load(tmp_path / name).description).payload_bits == 64


def test_a_random_matrix_of_64800_columns(tmp_path):
    n, m = 64800, 32400
    rng = np.random.default_rng(1)
    rows = np.stack([rng.permutation(n) // 6 + part * m // 3 for part in range(3)], 1)
    lists = "\n".join(f"{a} {b} {c}" for a, b, c in rows + 1)
    code = from_text(tmp_path, f"{n} {m}\n3 6\n{lists}")
    assert code.payload_bits == n - m + 2  # the rows of each third add up to all ones
    assert code.memory_bytes < 40 << 20
    payload = random_bits(code, 2)
    coded = code.encode(payload)
    assert not (np.bincount(rows[coded[0] == 1].ravel()) % 2).any()
    assert block_errors(code.decode(bpsk(coded, -1.5)), payload) == 0


@pytest.mark.parametrize("columns_added", [False, True])
def test_a_nearly_regular_matrix_rejects_inverted_frames(tmp_path, columns_added):
    """Twelve odd checks are too few to vote. With columns of their own, four flips mend them: then
    the parity checks pass every inverted frame, and only decoding both signs stops most."""
    rng, h = np.random.default_rng(1), np.zeros((1200, 2400), np.uint8)
    for band in range(3):
        h[400 * band + np.arange(2400) // 6, rng.permutation(2400)] = 1
    odd_rows = np.arange(0, 1200, 100)
    if columns_added:
        h = np.c_[np.zeros((1200, 4), np.uint8), h]
        h[odd_rows, np.arange(12) % 4] = 1
    else:
        h[odd_rows, h[odd_rows].argmax(axis=1)] = 0
    code = from_text(tmp_path, alist(h))
    payload = random_bits(code, 300)
    soft = bpsk(code.encode(payload), 2)
    assert block_errors(code.decode(soft), payload) <= 1
    assert code.decode(-soft).accepted.sum() <= (100 if columns_added else 0)


def sum_product(h, llr, iterations):
    """Flooding belief propagation in floating point; positive means 0."""
    rows, columns = np.nonzero(h)
    starts, spread = np.searchsorted(rows, range(len(h))), np.eye(h.shape[1], dtype="f")[columns]
    messages, belief, words = np.zeros((len(llr), len(rows)), "f"), llr, np.zeros(llr.shape, bool)
    active = np.arange(len(llr))
    for _ in range(iterations):
        t = np.tanh((belief[:, columns] - messages) / 2) + 1e-9
        others = np.multiply.reduceat(t, starts, 1)[:, rows] / t
        messages = 2 * np.arctanh(np.clip(others, -0.999999, 0.999999))
        belief = llr[active] + messages @ spread
        words[active] = belief < 0
        going = np.logical_xor.reduceat(belief[:, columns] < 0, starts, 1).any(1)
        active, belief, messages = active[going], belief[going], messages[going]
    return words


def test_the_general_decoder_matches_belief_propagation():
    code, frames, esn0_db = load(IRREGULAR), 2000, -0.8
    payload = random_bits(code, frames)
    coded = code.encode(payload)
    soft = bpsk(coded, esn0_db)
    reference = sum_product(read_dense(IRREGULAR), -4 * 10 ** (esn0_db / 10) * soft, 50)
    expected = (reference != coded).any(1).mean()
    assert 0.01 < expected < 0.2
    assert block_errors(code.decode(soft), payload) <= at_most(expected, frames)

# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrices as tables, generators, punctured columns and chosen information positions."""
import io

import numpy as np
import pytest
from gnuradio import fec, phyfec
from support import ROOT, block_errors, bpsk, random_bits, run_stream

H = np.array([[0, 1, 1, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [1, 1, 0, 1, 0, 0, 1]])
G = np.hstack([np.eye(4, dtype=int), H[:, :4].T])


def lines(table, between, after="\n"):
    return after.join(between.join(map(str, row)) for row in table)


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def numbered(first):
    return [[first + i, *row] for i, row in enumerate(H)]


def market(kind, table, value=""):
    ones = "".join(f"{r + 1} {c + 1}{value}\n" for r, c in zip(*np.nonzero(table)))
    return f"%%MatrixMarket matrix coordinate {kind} general\n%\n3 7 {table.sum()}\n{ones}"


def load(tmp_path, data, keys=""):
    (tmp_path / "h").write_bytes(data.encode() if isinstance(data, str) else data)
    return phyfec.Code(f"ldpc:file={tmp_path}/h,{keys}")


def generator(code):
    return code.encode(np.eye(code.payload_bits, dtype=np.uint8))


@pytest.mark.parametrize("data", [
    lines(H, " "), lines(H, ","), lines(H, ";", "\r\n"), lines(H, "\t").encode("utf-16"),
    lines(H, ""), "\ufeff" + lines(H, "") + "\n# the end", str(H), repr(H), str(H.tolist()),
    str(H.astype(float)), np.array2string(H, max_line_width=12), f"H = [{lines(H, ' ', '; ')}];",
    f"H = [{lines(H, ', ', chr(10))}]", "int h[3][7] = {{" + lines(H, ",", "},\n{") + "}};",
    lines([[f"{x:.18e}" for x in row] for row in H], " "), "a,b,c,d,e,f,g\n" + lines(H, ","),
    lines([range(7), *H], ","), "," + lines([range(7), *numbered(0)], ","),
    '"","V1"\n' + lines(numbered(1), ","),
    *(npy(H.astype(kind)) for kind in ["?", "u1", ">i2", "<i8", "f2", ">f4", "f8"]),
    npy(np.asfortranarray(H)), market("pattern", H), market("real", H, " 1.0e+00"),
    "%%MatrixMarket matrix array integer general\n3 7\n" + lines(H.T, "\n")],
    ids=lambda data: str(len(data)))
def test_every_form_is_the_same_code(tmp_path, data):
    assert np.array_equal(generator(load(tmp_path, data)), G)


@pytest.mark.parametrize("data, keys, words", [
    (lines(H.T, " "), "", "order=columns"), (npy(H.T), "", "order=columns"),
    (lines(H, " ")[:-2], "", "line 3: a row of 6 entries, but the first has 7"),
    (lines(H, "")[:-1], "", "a row of 6"), ("0 0 1 5\n0 1 -1 0", "", "columns rows Z"),
    (npy(2 * H), "", r"not 0 or 1, at \[0, 1\]"), (npy(H)[:-1], "", "cut short"),
    (npy(H[0]), "", "two dimensions"), (npy(H + 0j), "", "no booleans"),
    (market("pattern", H)[:-4], "", "promise 12"),
    (market("pattern", H).replace("3 7\n", "3 8\n"), "", "outside 3 x 7"),
    (market("pattern", H).replace("3 7\n", "3 4\n"), "", "twice"),
    (lines([*G[:3], G[0] ^ G[1]], " "), "matrix=generator", "4 rows but rank 3"),
    (lines(H, " "), "punctured=0-6", "sends 0 bits"), (lines(H, " "), "punctured=7", "outside"),
    (lines(H, " "), "information_at=0-2", "names 3 columns, but the code has k=4"),
    (lines(H, " "), "information_at=1-4", "cannot all be chosen"),
    (lines(H, " "), "information_at=3+0-2,payload=3", "rising")],
    ids=lambda value: str(len(value)))
def test_refusals(tmp_path, data, keys, words):
    with pytest.raises((ValueError, OSError), match=words):
        load(tmp_path, data, keys)


def test_a_transposed_table_and_an_array(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert np.array_equal(generator(load(tmp_path, lines(H.T, " "), "order=columns")), G)
    assert np.array_equal(generator(phyfec.Code(H)), G)
    code = phyfec.define("ldpc", {"file": G.tolist(), "matrix": "generator", "punctured": [0, 5]})
    assert np.array_equal(generator(code), np.delete(G, [0, 5], axis=1))
    with pytest.raises(ValueError, match="only 0 and 1"):
        phyfec.Code(2 * H)


@pytest.mark.parametrize("table", [G, G[:, ::-1], G[[2, 0, 3, 1]], np.cumsum(G, axis=0) % 2,
                                   [np.roll([1, 1, 0, 1, 0, 0, 0], i) for i in range(4)]])
def test_the_codeword_is_the_payload_times_the_generator(tmp_path, table):
    code = load(tmp_path, lines(table, " "), "matrix=generator")
    payload = random_bits(code, 40)
    assert np.array_equal(code.encode(payload), payload @ table % 2)
    assert np.array_equal(code.decode(bpsk(payload @ table % 2)).payload, payload)


def test_a_generator_decodes_as_well_as_its_own_checks(tmp_path):
    wifi = phyfec.Code("wifi-ldpc:n=648,rate=1/2")
    code = load(tmp_path, npy(generator(wifi)), "matrix=generator")
    payload = random_bits(wifi, 500)
    soft = bpsk(wifi.encode(payload), -1.3)
    assert code.details["ones"] == "2376"
    assert block_errors(code.decode(soft), payload) <= 1.3 * block_errors(wifi.decode(soft),
                                                                          payload) + 5


@pytest.mark.parametrize("places", [[2, 4, 5, 6], [6, 0, 4, 5]])
def test_the_payload_stands_where_it_was_asked_to(tmp_path, places):
    code = load(tmp_path, lines(H, " "), "information_at=" + "+".join(map(str, places)))
    payload = random_bits(code, 20)
    coded = code.encode(payload)
    assert np.array_equal(coded[:, places], payload) and not (coded @ H.T % 2).any()
    assert np.array_equal(code.decode(bpsk(coded)).payload, payload)


@pytest.mark.parametrize("punctured", ["0-4", "0-30", "3+77+140-154"])
def test_punctured_columns_are_recovered(punctured):
    whole = f"ldpc:file={ROOT}/examples/matrices/tanner_155_64.qc"
    code = phyfec.Code(f"{whole},punctured={punctured}")
    spans = [list(map(int, span.split("-"))) for span in punctured.split("+")]
    gone = np.concatenate([np.arange(span[0], span[-1] + 1) for span in spans])
    payload = random_bits(code, 50)
    coded = np.delete(phyfec.Code(whole).encode(payload), gone, axis=1)
    assert np.array_equal(code.encode(payload), coded)
    assert block_errors(code.decode(bpsk(coded, 4)), payload) == 0


def test_codewords_from_gr_fec(tmp_path):
    checks = np.hstack([np.eye(3, dtype=int), H[:, :4]])
    columns, rows = ([np.flatnonzero(v) + 1 for v in m] for m in (checks.T, checks))
    code = load(tmp_path, lines([[7, 3], [3, 4], checks.sum(0), checks.sum(1), *columns, *rows],
                                " ") + "\n", "information_at=3-6")
    payload = random_bits(code, 30)
    theirs = run_stream(payload, fec.encoder(fec.ldpc_encoder_make(f"{tmp_path}/h"), 1, 1)).data()
    assert np.array_equal(code.decode(bpsk(theirs).reshape(-1, 7)).payload, payload)

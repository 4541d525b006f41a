# SPDX-License-Identifier: GPL-3.0-or-later
"""The guard, the margin test, `phyfec design`, and the guard's two blocks."""
import json
import re

import numpy as np
import pytest
from gnuradio import fec, phyfec
from support import (ROOT, assert_refused, at_most, bpsk, phyfec_cli, random_bits, run_stream,
                     shared, tags_of)

WIFI = "wifi-ldpc:n=648,rate=1/2"
PLAIN = phyfec.Code(WIFI)
IRREGULAR = phyfec.describe("ldpc", {"file": ROOT / "tests/matrices/irregular.alist"})
PUBLISHED = list(range(81, 108, 2))
LIGHTEST = [81, 82, 260, 298, 352, 379, 406, 432, 449, 459, 512, 578, 579, 606, 633]
DISTANCES = {648: (15, 12, 8, 8), 1296: (23, 14, 10, 9), 1944: (27, 17, 12, 9)}
RATES = ("1/2", "2/3", "3/4", "5/6")


def shifts(positions, n=648, z=27):
    word = np.isin(range(n), positions).astype(np.uint8).reshape(-1, z)
    return np.array([np.roll(word, turn, 1).ravel() for turn in range(z)])


def design(*args):
    process = phyfec_cli("design", *args, "--json")
    assert process.returncode == 0, process.stderr
    return json.loads(process.stdout)


def between(coded, words, lean, esn0_db=3):
    """Soft values whose LLRs favour `coded` over `coded ^ words` by `lean`."""
    soft = bpsk(np.broadcast_to(coded, words.shape), esn0_db)
    share = lean / words.sum(1, keepdims=True) / (4 * 10 ** (esn0_db / 10))
    return np.where(words, (2.0 * coded - 1) * share, soft).astype(np.float32)


def crc(bits, length, polynomial):
    register = 0
    for bit in bits:
        register = (register << 1) % 2**length ^ polynomial * (int(bit) ^ register >> length - 1)
    return [register >> i & 1 for i in reversed(range(length))]


@pytest.mark.parametrize("keys, field, known, shortened", [
    ("guard=known", [], PUBLISHED, []),
    ("guard=known,guard_bits=3", [], PUBLISHED[:3], []),
    ("guard=known,guard_at=323+0+7", [], [323, 0, 7], []),
    ("payload=310", [], [], range(310, 324)),
    ("guard=shorten", [], [], PUBLISHED),
    ("guard=shorten,payload=324", [], [], []),
    ("guard=shorten,payload=320", [], [], PUBLISHED[:4]),
    ("guard=shorten,payload=300", [], [], [*PUBLISHED, *range(314, 324)]),
    ("guard=shorten,payload=310,guard_bits=10", [], PUBLISHED[:10], PUBLISHED[10:]),
    ("guard=shorten,payload=320,guard_at=322+5", [], [], [5, 321, 322, 323]),
    ("guard=block-id", PUBLISHED[:8], [], []),
    ("guard=block-id,guard_bits=4,payload=310", PUBLISHED[:4], PUBLISHED[4:], []),
    ("guard=crc", PUBLISHED[:8], [], []),
    ("guard=crc,guard_bits=6,payload=308", PUBLISHED[:6], PUBLISHED[6:], [322, 323])])
def test_layout(keys, field, known, shortened):
    code = phyfec.Code(f"{WIFI},{keys}")
    payload = random_bits(code, 1)[0]
    word = np.zeros(324, np.uint8)
    word[np.setdiff1d(range(324), [*field, *known, *shortened])] = payload
    if "crc" in keys:
        word[field] = crc(payload, len(field), {6: 0x21, 8: 0x9B}[len(field)])
    elif field:
        word[field] = [0x1C5 >> i & 1 for i in reversed(range(len(field)))]
    coded = code.encode(payload, first_id=0x1C5)
    assert np.array_equal(coded, np.delete(PLAIN.encode(word), shortened))
    result = code.decode(bpsk(coded, 1), first_id=0x1C5)
    assert result.verdict == "ok" and np.array_equal(result.payload, payload)


@pytest.mark.parametrize("keys, caught", [("guard=known", 27), ("guard=block-id,payload=310", 27),
                                          ("guard=crc", 26), ("guard=crc,guard_bits=16", 27)])
def test_the_lightest_words_are_false_detections(keys, caught):
    code = phyfec.Code(f"{WIFI},{keys}")
    wrong = bpsk(code.encode(random_bits(code, 27)) ^ shifts(LIGHTEST), 4)
    assert PLAIN.decode(wrong).accepted.all()
    assert list(code.decode(wrong).verdict).count("false_detection") == caught


@pytest.mark.parametrize("keys, words", [
    ("guard=known,guard_at=5+9+5", "position 5 twice"),
    ("guard=known,guard_at=324", "guard_at=324 lies outside the information part, 0 to 323"),
    ("guard=known,guard_at=70000", "guard_at=70000"), ("guard=known,guard_at=-1", "guard_at=-1"),
    ("guard=known,guard_at=1+2,guard_bits=3", "only 2 positions"),
    ("guard=crc,guard_at=1+2", "only 2 positions"), ("guard=crc,guard_bits=7", "guard_bits=7"),
    ("guard=block-id,guard_bits=32", "at most 31"), ("guard=known,guard_bits=324", "no payload"),
    ("guard=known,payload=311", "payload=311"), ("payload=325", "payload=325"),
    ("guard_at=5", "needs a guard"), ("guard=crc,ids=3", "needs guard=block-id"),
    ("guard=block-id,ids=0-256", "ids=0-256"), ("guard=block-id,ids=5-2", "ids=5-2"),
    ("guard=block-id,ids=count+3", "ids=count"), ("margin=-1", "margin=-1")])
def test_bad_keys(keys, words):
    with pytest.raises(ValueError, match=words):
        phyfec.Code(f"{WIFI},{keys}")


@pytest.mark.parametrize("rule, accepted", [("", "1100"), (",ids=neighbours", "1111"),
                                            (",ids=0+2-3+0x10", "1010")])
def test_rules_for_block_ids(rule, accepted):
    sender, code = (phyfec.Code(f"{WIFI},guard=block-id{keys}") for keys in ("", rule))
    result = code.decode(bpsk(sender.encode(random_bits(code, 5))[[0, 1, 3, 4]]))
    assert "".join(str(int(a)) for a in result.accepted) == accepted
    assert list(result.block_id) == [0, 1, 3, 4]


@pytest.mark.parametrize("scale", [1e-6, 1, 1e20])
def test_the_margin_is_an_llr(scale):
    code = phyfec.Code(WIFI + ",margin=12")
    coded = code.encode(random_bits(code, 1))
    for lean, verdict in (9, "ambiguous"), (20, "ok"):
        result = code.decode(between(coded, shifts(LIGHTEST), lean) * np.float32(scale))
        assert set(result.verdict) == {verdict}
        assert np.mean(result.margin) == pytest.approx(lean, rel=0.25)


def test_shortening_does_not_change_the_margins_scale():
    shortened = range(100, 250)
    code = phyfec.Code(f"{WIFI},margin=1,guard=shorten,guard_at={'+'.join(map(str, shortened))}")
    words = np.delete(shifts(LIGHTEST)[[0] * 20], shortened, 1)
    result = code.decode(between(np.zeros(code.coded_bits), words, 15))
    assert np.mean(result.margin) == pytest.approx(15, rel=0.25)


def test_a_high_threshold_is_met_by_the_true_margin():
    """The weakest of the lightest words has about 15 x 8 - 2 x 15.5 = 89 at this Es/N0."""
    soft = bpsk(PLAIN.encode(random_bits(PLAIN, 20)), 3)
    assert not phyfec.Code(WIFI + ",margin=1000").decode(soft).accepted.any()
    assert np.mean(phyfec.Code(WIFI + ",margin=1000").decode(soft).margin) == pytest.approx(89, 0.1)
    assert phyfec.Code(WIFI + ",margin=40").decode(soft).accepted.all()


def test_protection_in_noise(tmp_path):
    """This short code has false detections enough to count here; the figures for Wi-Fi come from
    bench/false_detection.c."""
    short = phyfec.describe("ldpc", {"file": ROOT / "tests/matrices/punctured.qc"})
    design(short, "--trials", 500, "-o", tmp_path / "words")
    counts = {}
    for keys in "margin=off", "margin=on", "guard=known", "guard=crc":
        code = phyfec.Code(f"{short},words={tmp_path}/words,{keys}")
        payload = random_bits(code, 30_000)
        result = code.decode(bpsk(code.encode(payload), -0.5))
        wrong = (result.payload != payload).any(1)
        counts[keys] = (result.accepted & wrong).sum(), (~result.accepted & ~wrong).sum()
    unprotected = counts["margin=off"][0]
    assert unprotected > 50
    assert counts["margin=on"][0] <= at_most(0.25, unprotected)
    assert counts["margin=on"][1] - counts["margin=off"][1] <= at_most(5, unprotected)
    assert counts["guard=known"][0] <= at_most(1 / 3, unprotected)
    assert counts["guard=crc"][0] <= at_most(1 / 256, unprotected) + 1


def test_the_margin_test_spares_good_frames_in_fading():
    code, frames = phyfec.Code(WIFI + ",margin=on"), 10_000
    payload, rng = random_bits(code, frames), np.random.default_rng(3)
    gain = rng.rayleigh(0.5 ** 0.5, (frames, 648))
    soft = gain * (gain * bpsk(code.encode(payload)) + 0.58 * rng.standard_normal(gain.shape))
    assert list(code.decode(soft).verdict).count("ambiguous") <= at_most(2e-4, frames)


def test_the_search_finds_the_published_figures():
    found = design(WIFI, "--trials", 2000, "--seed", 5)
    assert (found["min_distance"], found["min_weight_words"]) == (15, 27)
    assert len(found["guard_at"]) == 14
    assert shifts(LIGHTEST)[:, found["guard_at"]].any(1).all()
    orbits = [(int(weight), words // 27) for weight, words in found["spectrum"].items()]
    assert orbits[:5] == [(15, 1), (18, 1), (19, 4), (20, 4), (21, 10)]


@pytest.mark.parametrize("n", DISTANCES)
@pytest.mark.parametrize("rate", RATES)
def test_the_shipped_tables(n, rate):
    source = (ROOT / "lib/core/wifi/guard_table.c").read_text()
    body = re.search(rf"n{n}_r{rate.replace('/', '')}_words\[\] = {{(.*?)}}", source, re.S)[1]
    numbers, words = list(map(int, re.findall(r"\d+", body))), []
    while numbers:
        words.append(shifts(numbers[1:1 + numbers[0]], n, n // 24))
        del numbers[:1 + numbers[0]]
    plain, known = (phyfec.Code(f"wifi-ldpc:n={n},rate={rate},guard={guard}")
                    for guard in ("none", "known"))
    first = np.array([orbit[0] for orbit in words])
    assert np.array_equal(plain.encode(first[:, :plain.payload_bits]), first)
    distance = DISTANCES[n][RATES.index(rate)]
    assert first.sum(1).min() == distance
    lightest = np.vstack([orbit for orbit in words if orbit[0].sum() == distance])
    assert set(known.decode(bpsk(lightest)).verdict) == {"false_detection"}


def test_a_design_file_serves_the_guard_and_the_margin_test(tmp_path):
    path = tmp_path / "my design.txt"
    found = design(IRREGULAR, "--trials", 1000, "-o", path)
    assert found == design(IRREGULAR, "--trials", 1000)
    lines = [list(map(int, line.split())) for line in path.read_text().splitlines()
             if line[0] != "#"]
    words = np.vstack([shifts(word, 203, 1) for word in lines[2:2 + found["min_weight_words"]]])
    known = phyfec.Code(f"{IRREGULAR},words={path},guard=known")
    assert known.payload_bits == 102 - len(found["guard_at"])
    assert set(known.decode(bpsk(words)).verdict) == {"false_detection"}
    cautious = phyfec.Code(f"{IRREGULAR},words={path},margin=12")
    assert set(cautious.decode(between(np.zeros(203), words, 8)).verdict) == {"ambiguous"}
    with pytest.raises(ValueError, match="line 2: made for n=203"):
        phyfec.Code(f"{WIFI},words={path}")
    path.write_text(path.read_text() + "1 2 3\n")
    with pytest.raises(ValueError, match=r"line \d+: this is not a codeword"):
        phyfec.Code(f"{IRREGULAR},words={path}")
    path.write_text(path.read_text().replace("\n1 203", "\n2 203", 1))
    with pytest.raises(ValueError, match="format version 2"):
        phyfec.Code(f"{IRREGULAR},words={path}")


def test_the_command_says_what_it_proves_and_refuses_misuse(tmp_path):
    tanner = ROOT / "examples/matrices/tanner_155_64.qc"
    text = phyfec_cli("design", f"ldpc:file={tanner}", "--seconds", 0.3).stdout.decode()
    assert "proves no lower bound" in text and "Every word of weight 20" in text
    assert_refused(phyfec_cli("design", "tbcc:payload=40"), "ldpc", "tbcc")
    (tmp_path / "h.qc").write_text("3 1 4\n0 1 2\n")
    assert_refused(phyfec_cli("design", WIFI, "-o", tmp_path / "h.qc"), "not a design file")


def verdicts(sink):
    return [verdict for _, verdict in tags_of(sink, "verdict")]


@pytest.mark.parametrize("max_items", [100, 1_000_000])
def test_the_blocks_around_a_plain_codec(max_items):
    code = phyfec.Code(WIFI + ",guard=block-id,payload=310")
    payload = random_bits(code, 8)
    information = run_stream(payload, phyfec.guard_inserter(code), max_items=max_items).data()
    words = PLAIN.encode(np.reshape(information, (8, 324)))
    assert np.array_equal(words, code.encode(payload))
    words[2] ^= shifts(LIGHTEST)[0]
    words[6, 600] ^= 1
    checker = phyfec.false_detection_checker(code)
    sink = run_stream(np.delete(words, 4, 0), checker, max_items=max_items)
    assert verdicts(sink) == ["ok", "ok", "false_detection", "ok", "ok", "parity_failed", "ok"]
    assert tags_of(sink, "block_id")[4] == (4 * 310, 5)
    assert np.array_equal(np.reshape(sink.data(), (7, 310))[3:], payload[[3, 5, 6, 7]])
    assert checker.verdicts() == {"ok": 5, "false_detection": 1, "parity_failed": 1}


def test_the_checker_keeps_a_decoders_rejection():
    code = phyfec.Code(WIFI + ",guard=known")
    soft = bpsk(code.encode(random_bits(code, 3)) ^ shifts(LIGHTEST)[:3] * [[0], [1], [0]])
    soft[2] = 0
    sink = run_stream(soft, phyfec.decoder(PLAIN), phyfec.false_detection_checker(code, False))
    assert verdicts(sink) == ["ok", "false_detection", "no_signal"]
    with pytest.raises(ValueError, match="not tbcc"):
        phyfec.guard_inserter("tbcc:payload=40")


def test_the_checker_after_gr_fecs_decoder():
    path = str(shared("matrices/n_0100_k_0042_gap_02.alist"))
    code = phyfec.Code(f"ldpc:file={path},guard=crc")
    payload = random_bits(code, 6)
    theirs = fec.ldpc_H_matrix(path, 2)
    encoder = fec.encoder(fec.ldpc_par_mtrx_encoder.make_H(theirs), 1, 1)
    decoder = fec.decoder(fec.ldpc_bit_flip_decoder.make(theirs.get_base_sptr(), 20), 4, 1)
    words = np.reshape(run_stream(payload, phyfec.guard_inserter(code), encoder).data(), (6, 100))
    words[3] ^= np.array(run_stream(np.eye(42, dtype=np.uint8)[1], encoder).data(), np.uint8)
    sink = run_stream(bpsk(words), decoder, phyfec.false_detection_checker(code, False))
    assert verdicts(sink) == ["ok"] * 3 + ["false_detection"] + ["ok"] * 2
    assert np.array_equal(np.reshape(sink.data(), (6, -1))[:3], payload[:3])

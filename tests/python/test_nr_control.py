# SPDX-License-Identifier: GPL-3.0-or-later
"""5G's broadcast and control channels, and their rate matcher."""
import hashlib

import numpy as np
import polar_reference as reference
import pytest
from gnuradio import phyfec
from support import at_most, block_errors, bpsk, random_bits, run_stream


def check_against(code, encode):
    payload = random_bits(code, 2, seed=code.coded_bits)
    coded = code.encode(payload)
    assert coded.tolist() == [encode(bits) for bits in payload.tolist()], code
    result = code.decode(bpsk(coded))
    assert set(result.verdict) == {"ok"} and np.array_equal(result.payload, payload), code


@pytest.mark.parametrize("size", [1, 7, 11, 12, 13, 40, 41, 103, 139, 140])
def test_dci_follows_the_standard_at_every_branch(size):
    k = max(size, 12) + 24
    for e in (k, k + 1, 72, 73, 108, 144, 145, 16 * k // 7, 16 * k // 7 + 1, 289, 383, 384, 512,
              8192):
        if e >= k:
            check_against(phyfec.Code(f"nr-dci:payload={size},e={e},rnti={e}"),
                          lambda bits: reference.dci(bits, e, e))


@pytest.mark.parametrize("size", [*range(12, 22), 53, 54, 200])
def test_short_uci_follows_the_standard_at_every_branch(size):
    k = size + (6 if size < 20 else 11)
    least = k + 3 * (size < 20)
    for e in least, 32, 36, 37, 47, 16 * k // 7, 16 * k // 7 + 1, 95, 96, k + 189, k + 190, 577:
        if e >= least:
            check_against(phyfec.Code(f"nr-uci:payload={size},e={e}"),
                          lambda bits: reference.uci(bits, e))


@pytest.mark.parametrize("size, e", [
    (359, 1088), (360, 1087), (360, 1088), (361, 1089), (361, 1155), (501, 2401), (1012, 1023),
    (1012, 1087), (1013, 1036), (1013, 1037), (1705, 16385), (1706, 1728), (359, 8192)])
def test_long_uci_follows_the_standard_at_every_branch(size, e):
    check_against(phyfec.Code(f"nr-uci:payload={size},e={e}"), lambda bits: reference.uci(bits, e))


@pytest.mark.parametrize("text, digest", [
    ("nr-bch:cell=321,lmax=4", "d64f3060bcd3fb6b"),
    ("nr-bch:cell=1007,lmax=64", "4248e816903a66fb"),
    ("nr-dci:payload=7,e=108,rnti=0x4601", "d884aec48ffab209"),
    ("nr-dci:payload=140,e=216,rnti=0xfffe", "0147a793a8a20abb"),
    ("nr-uci:payload=13,e=40", "f29d9d3909fa00c1"),
    ("nr-uci:payload=19,e=300", "8c315ed478f60993"),
    ("nr-uci:payload=401,e=1301", "4fc2e3a7f0a30b69")])
def test_known_answers(text, digest):
    code = phyfec.Code(text)
    payload = np.resize(np.unpackbits(np.frombuffer(b"control", np.uint8)), code.payload_bits)
    assert hashlib.sha256(code.encode(payload)).hexdigest()[:16] == digest


@pytest.mark.parametrize("lmax, clear", [(4, [25, 26, 28]), (64, [25, 26, 28, 29, 30, 31])])
def test_a_wrong_cell_changes_all_but_the_timing_bits(lmax, clear):
    code = phyfec.Code(f"nr-bch:cell=0,lmax={lmax}")
    payload = random_bits(code, 40)
    changed = np.zeros(32, bool)
    for cell in 0, 1, 77, 500, 1007:
        result = phyfec.Code(f"nr-bch:cell={cell},lmax={lmax}").decode(bpsk(code.encode(payload)))
        assert result.accepted.all() and np.array_equal(result.payload, payload) == (cell == 0)
        changed |= (result.payload != payload).any(axis=0)
    assert np.flatnonzero(~changed).tolist() == clear


@pytest.mark.parametrize("size", [5, 39])
def test_any_rnti_is_reported_but_never_ok(size):
    sizes = f"nr-dci:payload={size},e=216"
    code, anyone = phyfec.Code(f"{sizes},rnti=0xc0de"), phyfec.Code(f"{sizes},rnti=any")
    payload = random_bits(code, 50)
    soft = bpsk(code.encode(payload), -1)
    result = anyone.decode(soft)
    assert set(result.verdict) == {"unchecked"} and set(result.rnti) == {0xC0DE}
    assert np.array_equal(result.payload, payload)
    assert set(code.decode(soft).rnti) == {0xC0DE}
    assert set(phyfec.Code(f"{sizes},rnti=0xc0df").decode(soft).verdict) == {"crc_failed"}
    assert np.array_equal(anyone.encode(payload), phyfec.Code(f"{sizes},rnti=0").encode(payload))
    noise = anyone.decode(bpsk(np.zeros((2000, 216)), -60))
    assert set(noise.verdict) == {"unchecked", "crc_failed"}
    assert noise.accepted.sum() <= at_most(9 / 256, 2000)


@pytest.mark.parametrize("text, esn0_db", [
    ("nr-bch:cell=1,lmax=8", -10.8), ("nr-dci:payload=39,e=108,rnti=1", 0.0),
    ("nr-dci:payload=39,e=432,rnti=1", -7.3), ("nr-uci:payload=16,e=128", -6.0),
    ("nr-uci:payload=1000,e=2400", -1.75)])
def test_error_rates_and_the_lists_gain(text, esn0_db):
    code = phyfec.Code(text)
    payload = random_bits(code, 3000)
    soft = bpsk(code.encode(payload), esn0_db)
    errors = block_errors(code.decode(soft), payload)
    assert errors <= at_most(0.012, 3000)
    assert block_errors(phyfec.Code(text + ",list=1").decode(soft), payload) > 3 * errors


def test_repeats_add_up_and_outliers_do_not_drown_them():
    """Eight copies in the same codeword are worth 9.03 dB."""
    errors = []
    for e, esn0_db in (256, -9.0), (2048, -18.03):
        code = phyfec.Code(f"nr-uci:payload=20,e={e}")
        payload = random_bits(code, 3000)
        soft = bpsk(code.encode(payload), esn0_db)
        errors.append(block_errors(code.decode(soft), payload))
    assert min(errors) > 50 and abs(errors[0] - errors[1]) < 3.3 * sum(errors) ** 0.5
    soft = bpsk(code.encode(payload[:50]), -8)
    soft[:, ::97] = 1e9
    assert block_errors(code.decode(soft), payload[:50]) == 0


@pytest.mark.parametrize("e", [100, 200, 1000])
def test_reliability_is_the_agreement_of_what_was_received(e):
    code = phyfec.Code(f"nr-dci:payload=30,e={e},rnti=9")
    coded = code.encode(random_bits(code, 20))
    soft = bpsk(coded, 2 - 10 * np.log10(e / 100))
    fit = (soft * bpsk(coded)).sum(axis=1) / abs(soft).sum(axis=1)
    result = code.decode(soft)
    assert np.allclose(result.reliability, fit, atol=0.01)
    least = float(np.median(result.reliability))
    strict = phyfec.Code(f"{code},min_reliability={least}").decode(soft)
    assert np.array_equal(strict.verdict, np.where(result.reliability < least, "ambiguous", "ok"))


@pytest.mark.parametrize("half", [slice(0, 600), slice(600, 1200)])
def test_either_block_of_uci_can_reject_the_frame(half):
    code = phyfec.Code("nr-uci:payload=401,e=1201")
    soft = bpsk(code.encode(random_bits(code, 1)[0]))
    soft[half] = bpsk(np.zeros(600), -60) / 700
    assert code.decode(soft).verdict == "crc_failed"
    soft[half] = 0
    assert code.decode(soft).verdict == "no_signal"


@pytest.mark.parametrize("link, k, e, unsent", [
    ("downlink", 56, 864, None), ("downlink", 40, 108, 0), ("downlink", 80, 108, -np.inf),
    ("uplink", 31, 71, None), ("uplink", 200, 900, 0), ("uplink", 700, 900, -np.inf)])
def test_the_rate_matcher_blocks(link, k, e, unsent):
    text, uplink = f"nr-polar:k={k},e={e},link={link}", link == "uplink"
    n = reference.code_length(k, e, 9 + uplink)
    source = np.array(reference.rate_match(range(n), k, e, uplink))
    words = np.random.default_rng(1).integers(0, 2, (3, n), np.uint8)
    sent = run_stream(words, phyfec.rate_matcher(text)).data()
    assert np.array_equal(sent, words[:, source].ravel())
    copies = np.bincount(source, minlength=n)
    assert copies.all() == (unsent is None)
    combined = run_stream(bpsk(sent), phyfec.rate_dematcher(text)).data()
    assert np.array_equal(combined, np.where(copies, bpsk(words) * copies, unsent or 0).ravel())


@pytest.mark.parametrize("text, message", [
    ("nr-bch:cell=1008,lmax=4", "cell=1008 .* 1007"), ("nr-bch:cell=1,lmax=16", "lmax=16"),
    ("nr-dci:payload=141,e=432,rnti=1", "payload=141 .* 140"),
    ("nr-dci:payload=85,e=108,rnti=1", "e=108 .* 109 .* payload=85"),
    ("nr-dci:payload=3,e=35,rnti=1", "e=35 .* 36 .* padded"),
    ("nr-dci:payload=40,e=8193,rnti=1", "e=8193"), ("nr-dci:payload=40,e=108,rnti=65536", "rnti"),
    ("nr-uci:payload=0,e=64", "payload=0"), ("nr-uci:payload=1707,e=4000", "1706"),
    ("nr-uci:payload=19,e=27", "e=27 .* 28 .* parity"), ("nr-uci:payload=20,e=30", "e=30 .* 31"),
    ("nr-uci:payload=1013,e=1035", "e=1035 .* 1036"), ("nr-uci:payload=1013,e=1", "e=1 "),
    ("nr-uci:payload=359,e=8193", "e=8193 .* 8192"), ("nr-uci:payload=400,e=16386", "e=16386"),
    ("nr-polar:k=50,e=49", "e=49 .* k=50"), ("nr-polar:k=513,e=2000", "k=513 .* 512")])
def test_sizes_that_the_standard_forbids_are_refused(text, message):
    with pytest.raises(ValueError, match=message):
        (phyfec.RateMatcher if text.startswith("nr-polar") else phyfec.Code)(text)

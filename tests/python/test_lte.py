# SPDX-License-Identifier: GPL-3.0-or-later
"""LTE's broadcast and control channels, and their rate matcher."""
import binascii
import hashlib

import numpy as np
import pytest
from gnuradio import phyfec
from support import block_errors, bpsk, random_bits, run_stream, shared, shared_lines, to_bits

BCH_MASKS = {1: 0x0000, 2: 0xFFFF, 4: 0x5555}


def with_masked_crc(payload, mask):
    """For a whole number of bytes."""
    crc = binascii.crc_hqx(np.packbits(payload).tobytes(), 0) ^ mask
    return np.concatenate([payload, to_bits(f"{crc:016b}")])


@pytest.mark.parametrize("text, mask", [
    *((f"lte-bch:ports={ports}", mask) for ports, mask in BCH_MASKS.items()),
    ("lte-bch:ports=any", 0), ("lte-dci:payload=32,e=72,rnti=0x1234", 0x1234),
    ("lte-dci:payload=8,e=576,rnti=any", 0)])
def test_a_channel_is_its_stages_in_a_flowgraph(text, mask):
    code = phyfec.Code(text)
    payload = random_bits(code, 5)
    blocks = np.array([with_masked_crc(bits, mask) for bits in payload])
    inner = f"tbcc:payload={blocks.shape[1]}"
    matcher = f"lte-conv:k={blocks.shape[1]},e={code.coded_bits}"
    sent = run_stream(blocks, phyfec.encoder(inner), phyfec.rate_matcher(matcher)).data()
    assert np.array_equal(sent, code.encode(payload).ravel())
    received = run_stream(bpsk(sent, 4), phyfec.rate_dematcher(matcher), phyfec.decoder(inner))
    assert np.array_equal(received.data(), blocks.ravel())


@pytest.mark.parametrize("text, digest", [
    ("lte-bch:ports=4", "a27aa4c9d8fd3da9"),
    ("lte-dci:payload=27,e=288,rnti=0xfffe", "1b8363901ddfdce2"),
    ("lte-dci:payload=70,e=72,rnti=0x8000", "0a4cdbc73b7cb0bf")])
def test_known_answers(text, digest):
    code = phyfec.Code(text)
    payload = np.unpackbits(np.frombuffer(b"tail-biting", np.uint8))[:code.payload_bits]
    assert hashlib.sha256(code.encode(payload)).hexdigest()[:16] == digest


@pytest.mark.parametrize("ports", BCH_MASKS)
def test_any_ports_finds_the_number_and_a_wrong_number_fails(ports):
    code = phyfec.Code(f"lte-bch:ports={ports}")
    payload = random_bits(code, 21)
    soft = bpsk(code.encode(payload), -12)
    result = phyfec.Code("lte-bch:ports=any").decode(soft)
    assert block_errors(result, payload) == 0
    assert set(result.verdict) == {"ok"} and set(result.ports) == {ports}
    for other in BCH_MASKS.keys() - {ports}:
        assert set(phyfec.Code(f"lte-bch:ports={other}").decode(soft).verdict) == {"crc_failed"}


@pytest.mark.parametrize("keys", ["list=1", "list=64", "search=siso,list=8"])
def test_any_rnti_reports_the_mask_and_is_never_ok(keys):
    blind = phyfec.Code(f"lte-dci:payload=27,e=288,rnti=any,{keys}")
    for rnti in 0, 0x3D, 0xFFFF:
        code = phyfec.Code(f"lte-dci:payload=27,e=288,rnti={rnti}")
        payload = random_bits(code, 21)
        result = blind.decode(bpsk(code.encode(payload), 0))
        assert np.array_equal(result.payload, payload)
        assert set(result.verdict) == {"unchecked"} and set(result.rnti) == {rnti}
    noise = np.random.default_rng(1).standard_normal((500, 288))
    assert "ok" not in blind.decode(noise).verdict
    assert not phyfec.Code(f"{blind},min_reliability=0.65").decode(noise).accepted.any()


def test_repeats_combine_to_the_gain_of_their_energy():
    code = phyfec.Code("lte-bch:ports=2,list=1")
    payload = random_bits(code, 10_000)
    result = code.decode(bpsk(code.encode(payload), -2.67 - 10 * np.log10(16)))
    assert 0.006 < block_errors(result, payload) / len(payload) < 0.014


def test_a_wrong_outlier_does_not_drown_its_repeats():
    code = phyfec.Code("lte-bch:ports=1")
    payload = random_bits(code, 20)
    soft = bpsk(code.encode(payload))
    soft[:, :120] *= -1e20
    assert block_errors(code.decode(soft), payload) == 0


def test_reliability_is_taken_over_the_values_received():
    code = phyfec.Code("lte-dci:payload=27,e=576,rnti=1")
    signs = bpsk(code.encode(random_bits(code, 20)))
    soft = signs + np.random.default_rng(1).standard_normal(signs.shape)
    expected = (signs * soft).sum(axis=1) / np.abs(soft).sum(axis=1)
    assert np.allclose(code.decode(soft).reliability, expected, atol=0.01)


@pytest.mark.parametrize("search", ["exact", "siso"])
@pytest.mark.parametrize("size", [1, 64])
def test_heavy_puncturing_never_gives_a_wrong_frame(search, size):
    for bits in range(40, 73):
        code = phyfec.Code(f"lte-dci:payload={bits},e=72,rnti=0,list={size},search={search}")
        payload = random_bits(code, 10)
        payload[0] = 0
        result = code.decode(bpsk(code.encode(payload)))
        assert np.array_equal(result.payload[result.accepted], payload[result.accepted])
        if search == "exact" and size == 64 and bits <= 60:
            assert result.accepted.all(), bits
        if bits >= 66:
            assert set(result.verdict) == {"no_signal"} and "warning" in code.details


@pytest.mark.parametrize("text, words", [
    ("lte-bch:ports=3", "ports=3"), ("lte-dci:payload=27,e=288,rnti=0x10000", "rnti=0x10000"),
    ("lte-dci:payload=73,e=72,rnti=1", "e=72 is too few bits to carry payload=73"),
    ("lte-dci:payload=0,e=72,rnti=1", "payload=0")])
def test_impossible_channels_are_refused(text, words):
    with pytest.raises(ValueError, match=words):
        phyfec.Code(text)


@pytest.mark.parametrize("size, least", [(1, 63), (256, 68)])
def test_single_frames_of_the_recorded_broadcasts(size, least):
    decoded = []
    for line in shared_lines("recordings/index.jsonl"):
        if line["soft"].endswith("_q0123.f32"):
            soft = np.fromfile(shared(f"recordings/{line['soft']}"), "<f4")
            result = phyfec.Code(f"{line['code']},list={size}").decode(
                soft * np.repeat(np.eye(4), 480, axis=1))
            assert (result.payload[result.accepted] == to_bits(line["payload"])).all()
            decoded.extend(result.accepted)
    assert len(decoded) == 84 and sum(decoded) >= least

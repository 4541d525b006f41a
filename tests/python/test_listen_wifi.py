# SPDX-License-Identifier: GPL-3.0-or-later
"""The Wi-Fi modem. The receiver is held to other people's captures, and the transmitter to it and
to the standard's own example."""
import zlib

import numpy as np
import pytest
from air import good, hear, indoors, noise, resampled, stretched, turned
from gnuradio import phyfec
from support import at_most, shared, shared_lines

RATES = ([f"mbps={mbps}" for mbps in (6, 9, 12, 18, 24, 36, 48, 54)]
         + [f"mcs={mcs},coding={coding}" for mcs in range(8) for coding in ("bcc", "ldpc")])
POWER = 0.25 ** 2


def with_fcs(payload):
    return payload + zlib.crc32(payload).to_bytes(4, "little")


def packet(keys, payload=b"hello" * 20, **options):
    return phyfec.wifi_waveform(f"wifi-data:{keys}", payload, **options)


def joined(*packets, snr_db=30, gap=100, seed=1):
    samples = np.concatenate([np.pad(each, gap) for each in packets])
    return samples + noise(len(samples), np.random.default_rng(seed), POWER * 10 ** (-snr_db / 10))


def verdicts(*packets, **options):
    return [f["verdict"] for f in hear("wifi", joined(*packets, **options), 20e6)]


def test_captures():
    entries = [e for e in shared_lines("captures/index.jsonl") if e["standard"] == "wifi"]
    for entry in entries:
        parts = np.fromfile(shared("captures") / (entry["capture"][:-4] + "data"), "<i2")
        frames = hear("wifi", parts.astype(np.float32).view(np.complex64), 20e6)
        assert len(frames) == len(good(frames)) >= entry["good_frames"]
        assert all(with_fcs(f["bytes"][:-4]) == f["bytes"] for f in frames)
    assert len(entries) == 7


def test_the_preamble_and_signal_field_of_the_standards_example():
    """IEEE 802.11 annex I, tables I-4, I-6 and I-9: 100 bytes at 36 Mbit/s."""
    samples = packet("mbps=36", bytes(96)) * np.sqrt(52) / 0.25 / 64
    assert len(samples) == 880
    assert np.allclose(samples[1:5], [-.132 + .002j, -.013 - .079j, .143 - .013j, .092], atol=1e-3)
    assert np.allclose(samples[192:195], [.156, -.005 - .120j, .040 - .111j], atol=1e-3)
    carriers = np.fft.fft(samples[336:400])[np.r_[-26:0, 1:27]]
    signs = "".join("01"[int(value > 0)] for value in np.delete(carriers.real, [5, 19, 32, 46]))
    assert signs == "100101001101000000010100100000110010010010010100"
    assert np.allclose(carriers[[5, 19, 32, 46]], [1, 1, 1, -1], atol=1e-5)


@pytest.mark.parametrize("keys", RATES)
def test_every_rate_crosses_a_room_between_two_cheap_radios(keys):
    rng = np.random.default_rng(len(keys))
    payloads = [rng.bytes(size) for size in (1, 14, 333, 1500, 4091)]
    short = ["mcs" in keys and i % 2 == 1 for i in range(5)]
    samples = joined(*(indoors(packet(keys, payload, short_gi=gi), rng)
                       for payload, gi in zip(payloads, short)), snr_db=34)
    for ppm in 40, -40:
        frames = hear("wifi", turned(stretched(samples, -ppm), ppm * 5800 / 20e6) + 0.1, 20e6)
        assert [f["bytes"] for f in frames] == list(map(with_fcs, payloads))
        assert [f.get("short_gi", False) for f in good(frames)] == short
        assert all(abs(f["frequency_offset"] - ppm * 5800) < 3e3 for f in frames)


def test_a_frame_says_what_it_is_and_its_soft_values_decode():
    frame, = hear("wifi", joined(packet("mcs=3,coding=ldpc,seed=5"), snr_db=20, gap=1000), 20e6)
    assert {"format": "802.11n", "mbps": 26, "mcs": 3, "coding": "ldpc", "length": 104,
            "offset": 1000, "seconds": 5e-5}.items() <= frame.items()
    assert abs(frame["snr_db"] - 20) < 1.5 and abs(frame["level_db"] + 12) < 0.5
    result = phyfec.Code(frame["code"]).decode(frame["soft"])
    assert result.accepted and np.packbits(result.payload,
                                           bitorder="little").tobytes() == b"hello" * 20


@pytest.mark.parametrize("snr_db, most, least", [(13, 0.003, 0), (12, 0.01, 15)])
def test_ldpc_beats_the_convolutional_code(snr_db, most, least):
    rng = np.random.default_rng(1)
    lost = {coding: 200 - verdicts(*(packet(f"mcs=4,coding={coding}", rng.bytes(996))
                                     for _ in range(200)), snr_db=snr_db).count("ok")
            for coding in ("ldpc", "bcc")}
    assert lost["ldpc"] <= at_most(most, 200) and lost["bcc"] > max(lost["ldpc"], least)


def test_the_lowest_rate_is_heard_near_its_limit():
    assert verdicts(*[packet("mbps=6")] * 200, snr_db=2).count("ok") >= 200 - at_most(0.03, 200)


def test_the_longest_packets_back_to_back_at_any_level_and_rate():
    payload = np.random.default_rng(1).bytes(65531)
    sent = [stretched(packet("mcs=7,coding=ldpc", payload), 40), packet("mbps=54") / 300,
            packet("mcs=0")]
    samples = joined(*sent, snr_db=85, gap=0)
    assert [f["length"] for f in good(hear("wifi", samples, 20e6))] == [65535, 104, 104]
    for rate in 25e6, 40e6:
        assert len(good(hear("wifi", resampled(joined(*[sent[2]] * 4), rate / 20e6), rate))) == 4


def crc8(bits):
    register = 0xff
    for bit in bits:
        register = (register << 1 & 0xff) ^ 7 * (bit ^ register >> 7)
    return [~register >> i & 1 for i in range(7, -1, -1)]


def low_first(value, count):
    return [value >> i & 1 for i in range(count)]


def delimited(frame):
    head = low_first(len(frame) << 4, 16)
    return (np.packbits(head + crc8(head), bitorder="little").tobytes() + b"N" + frame
            + bytes(-len(frame) % 4))


def test_an_aggregate_loses_only_its_damaged_parts():
    frames = [with_fcs(bytes([i]) * (30 + i)) for i in range(5)]
    parts = [*map(delimited, frames)]
    parts[1] = parts[1][:9] + b"?" + parts[1][10:]
    parts[3] = b"?" + parts[3][1:]
    sent = packet("mcs=5,fcs=0", b"".join(parts[:3]) + delimited(b"") + b"".join(parts[3:]),
                  aggregate=True)
    heard = hear("wifi", joined(sent), 20e6)
    assert [f["verdict"] for f in heard] == ["ok", "crc_failed", "ok", "delimiter_failed", "ok"]
    assert [f["bytes"] for f in good(heard)] == frames[::2]
    assert ["soft" in f for f in heard] == [True] + [False] * 4


def with_header(samples, first, bits, turns):
    """Replaces header symbols, whose pilots all have the first polarity."""
    coded = np.ravel([np.convolve(bits + [0] * 6, taps)[:len(bits) + 6] % 2
                      for taps in ([1, 0, 1, 1, 0, 1, 1], [1, 1, 1, 1, 0, 0, 1])], "F")
    samples = samples.copy()
    for i, (row, turn) in enumerate(zip(coded.reshape(-1, 3, 16), turns), first):
        bins = np.zeros(64, complex)
        bins[np.setdiff1d(np.r_[-26:27], [-21, -7, 0, 7, 21])] = turn * (2 * row.T.ravel() - 1)
        bins[[-21, -7, 7, 21]] = 1, 1, 1, -1
        samples[320 + 80 * i:][:80] = np.fft.ifft(bins)[np.r_[-16:64]] * 16 / np.sqrt(52)
    return samples


def ht_signal(mcs=0, wide=0, length=104, stbc=0):
    bits = low_first(mcs | wide << 7 | length << 8 | 7 << 24 | stbc << 28, 34)
    return bits + crc8(bits)


def test_a_bad_packet_costs_only_itself_and_is_named():
    ht, legacy, long = packet("mcs=0"), packet("mbps=6"), packet("mbps=6", bytes(4000))
    assert np.allclose(with_header(ht, 1, ht_signal(), (1j, 1j)), ht, atol=1e-5)
    repeated = np.concatenate([legacy[:400], legacy[320:400], ht[480:]])
    for bad, verdict in (
            (legacy[:320], "header_failed"), (long[:1200], "signal_lost"),
            (with_header(ht, 1, ht_signal(length=65535), (1j, 1j)), "signal_lost"),
            (with_header(ht, 1, ht_signal(wide=1), (1j, 1j)), "unsupported_40mhz"),
            (with_header(ht, 1, ht_signal(mcs=8), (1j, 1j)), "unsupported_streams"),
            (with_header(ht, 1, ht_signal(stbc=1), (1j, 1j)), "unsupported_streams"),
            (with_header(ht, 1, ht_signal(length=0), (1j, 1j)), "no_data"),
            (with_header(ht, 1, ht_signal(), (1, 1j)), "unsupported_802.11ac"),
            (with_header(ht, 0, ht_signal(), (1j, 1j)), "unsupported_greenfield"),
            (repeated, "unsupported_802.11ax"), (packet("mbps=12,fcs=0"), "crc_failed"),
            (packet("mbps=12,fcs=0", bytes(4)), "crc_failed")):
        assert verdicts(bad, ht, legacy, snr_db=20, gap=60) == [verdict, "ok", "ok"]
    assert verdicts(legacy[:160], ht) == ["ok"]


def test_a_stronger_packet_is_heard_through_a_collision():
    samples = packet("mbps=54", bytes(4000)) / 10
    samples[3000:][:len(packet("mcs=1"))] += packet("mcs=1")
    frames = hear("wifi", joined(samples, packet("mcs=2"), snr_db=50), 20e6)
    assert [(f["accepted"], f["mbps"]) for f in frames] == [(False, 54), (True, 13), (True, 19.5)]


def test_pieces_change_nothing():
    samples = joined(*(packet(keys) for keys in RATES), snr_db=14)
    listener = phyfec.Listener("wifi", 20e6)
    again = [f for piece in np.array_split(samples, 1500) for f in listener.push(piece)]
    whole = hear("wifi", samples, 20e6)
    assert len(whole) == 24 and [(f["offset"], f["bytes"]) for f in whole] == [
        (f["offset"], f["bytes"]) for f in again + listener.finish()]


def test_what_cannot_be_sent_is_refused():
    for arguments, options, word in (
            (("tbcc:payload=40", b"12345"), {}, "wifi-data"),
            (("wifi-data:length=100", b"12345"), {}, "96 bytes"),
            (("wifi-data:mbps=6", bytes(5000)), {}, "4095"), (("wifi-data", b""), {}, "length=4"),
            (("wifi-data", "text"), {}, "bytes"),
            (("wifi-data:mbps=6", b"1"), {"short_gi": True}, "802.11n"),
            (("wifi-data", b"1"), {"aggregate": True}, "fcs=0")):
        with pytest.raises(ValueError, match=word):
            phyfec.wifi_waveform(*arguments, **options)
    code = phyfec.Code("wifi-data:length=7")
    assert (phyfec.wifi_waveform(code, np.arange(3)) == packet("mcs=0", b"\0\1\2")).all()

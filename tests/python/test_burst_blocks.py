# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, phyfec
from support import ROOT, cases, collect, make_pdu, pdus_of, post, run_until, tag, tags_of

CODE = "wifi-ldpc:n=1944,rate=1/2"


def packets(count, longest=1500):
    rng = np.random.default_rng(count)
    return [np.frombuffer(i.to_bytes(2, "big") + rng.bytes(rng.integers(longest - 1)), np.uint8)
            for i in range(count)]


def transmit(transmitter, messages):
    """Returns the vector sink, once the transmitter has ended by itself."""
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(transmitter, sink)
    for message in messages:
        post(transmitter, "in", make_pdu(message) if isinstance(message, np.ndarray) else message)
    post(transmitter, "system", pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    flowgraph.run()
    return sink


def samples_of(messages, code=CODE, **settings):
    sink = transmit(phyfec.burst_transmitter(code, **settings), messages)
    return np.array(sink.data(), np.complex64)


def receive(samples, receiver, tags=(), ports=("accepted", "rejected")):
    flowgraph = gr.top_block()
    flowgraph.connect(blocks.vector_source_c(samples, False, 1, tags), receiver)
    stores = [collect(flowgraph, receiver, port) for port in ports]
    flowgraph.run()
    return [pdus_of(store) for store in stores]


def same(pdus, messages):
    return [bytes(data) for _, data in pdus] == [bytes(message) for message in messages]


def test_1000_of_1000_packets_arrive():
    sent, flowgraph = packets(1000), gr.top_block()
    transmitter, receiver = phyfec.burst_transmitter(CODE, padding=0), phyfec.burst_receiver(CODE)
    flowgraph.connect(transmitter, receiver)
    accepted = collect(flowgraph, receiver, "accepted")
    for message in sent:
        post(transmitter, "in", make_pdu(message))
    run_until(flowgraph, lambda: accepted.num_messages() == 1000)
    assert same(pdus_of(accepted), sent)
    assert [meta["sequence"] for meta, _ in pdus_of(accepted)] == list(range(1000))


def one_of_each_family():
    return list({case.split(":")[0]: case for case in reversed(cases())}.values())


@pytest.mark.parametrize("code", one_of_each_family())
def test_every_family_carries_messages_shorter_and_longer_than_its_payload(code):
    sizes = (0, 1, phyfec.Code(code).payload_bits // 3)
    sent = [np.arange(size).astype(np.uint8) for size in sizes]
    accepted, rejected = receive(samples_of(sent, code), phyfec.burst_receiver(code))
    assert not rejected and same(accepted, sent)


def test_bursts_are_tagged_and_padded_for_a_radio():
    when = pmt.make_tuple(pmt.from_uint64(5), pmt.from_double(0.25))
    timed = pmt.cons(pmt.dict_add(pmt.to_pmt({"other": 1}), pmt.intern("tx_time"), when),
                     pmt.make_u8vector(3000, 1))
    sink = transmit(phyfec.burst_transmitter(CODE, padding=50), [np.zeros(5, np.uint8), timed])
    samples = np.array(sink.data())
    (_, first), (_, second) = tags_of(sink, "packet_len")
    assert first == 2 * (1024 + 65 * 16 + 32) + 100 and first + second == len(samples)
    assert tags_of(sink, "tx_sob") == [(0, True), (first, True)]
    assert tags_of(sink, "tx_eob") == [(first - 1, True), (len(samples) - 1, True)]
    assert tags_of(sink, "tx_time") == [(first, (5, 0.25))] and not tags_of(sink, "other")
    assert not samples[:50].any() and not samples[first - 50:first + 50].any()
    assert np.std(samples[first + 100:-200]) == pytest.approx(0.25, rel=0.01)


def test_any_form_of_time_becomes_the_tuple_that_a_radio_wants():
    transmitter = phyfec.burst_transmitter(CODE)
    times = [pmt.to_pmt(5.25), pmt.cons(pmt.to_pmt(6), pmt.to_pmt(0.5)), pmt.to_pmt((7, 0)),
             pmt.intern("soon"), pmt.to_pmt(-1.0), pmt.to_pmt((1, "x")), pmt.to_pmt(float("nan"))]
    sink = transmit(transmitter, [
        pmt.cons(pmt.dict_add(pmt.make_dict(), pmt.intern("tx_time"), when),
                 pmt.make_u8vector(1, 1))
        for when in times])
    assert [when for _, when in tags_of(sink, "tx_time")] == [(5, 0.25), (6, 0.5), (7, 0.0)]
    assert (transmitter.bursts(), transmitter.dropped()) == (3, 4)


def lfsr(state, taps, count):
    """Bit n is the XOR of those `taps` before it; `state` has the last ones, newest lowest."""
    bits = [state >> i & 1 for i in reversed(range(max(taps)))]
    for _ in range(count):
        bits.append(bits[-taps[0]] ^ bits[-taps[1]])
    return np.array(bits[max(taps):], np.uint8)


def bits_of(*fields):
    return np.array([value >> i & 1 for value, width in fields for i in reversed(range(width))],
                    np.uint8)


def crc32c(bits):
    register = 0
    for bit in bits.tolist():
        register = (register << 1 & 0xffffffff) ^ 0x1edc6f41 * (register >> 31 ^ bit)
    return register


def qpsk_groups(coded, seed, first_group, pilot_slots, chips):
    width = 2 * (16 - len(pilot_slots))
    bits = np.pad(coded, (0, -len(coded) % width))
    data = iter((1.0 - 2 * (bits ^ lfsr(seed, (23, 18), len(bits)))).view(complex))
    return [chips[(first_group + group + slot) % 128] if slot in pilot_slots else next(data)
            for group in range(len(bits) // width) for slot in range(16)]


@pytest.mark.parametrize("version", [1, 2])
def test_the_format_is_the_one_in_the_manual(version):
    code, message = phyfec.Code("wifi-ldpc:n=648,rate=1/2"), np.arange(50, dtype=np.uint8)
    probe = code.encode(1 ^ lfsr(0x7fffff, (23, 18), 324))
    fingerprint = crc32c(np.concatenate([bits_of((324, 32)), probe])) & 0xffff
    header = bits_of((version, 4), (1, 3), (44, 17), (50, 16), (1, 16), (fingerprint, 16))
    body = np.unpackbits(message)
    body = np.concatenate([body, bits_of((crc32c(np.concatenate([header, body])), 32))])
    coded = code.encode(np.pad(body, (0, 648 - len(body))).reshape(2, -1)).ravel()
    header_code = phyfec.Code(f"polar:n={512 * version},payload=72,crc=16,construction=nr")
    coded_header = header_code.encode(header)
    chips = (1.0 - 2 * lfsr(0x7f, (7, 6), 128)) * (1 + 1j)
    preamble, groups = (np.kron([1, 1, -1], chips), 64) if version == 2 else (chips, 28)
    symbols = np.concatenate([
        preamble, qpsk_groups(coded_header, 0x2b5a93, len(preamble) // 16, (2, 8, 13), chips),
        qpsk_groups(coded, 0x550001, groups, (8,), chips)]) / np.sqrt(2)

    from gnuradio.filter import firdes
    pulse = np.array(firdes.root_raised_cosine(2, 2, 1, 0.3, 33))
    pulse *= 0.25 * np.sqrt(2 / np.sum(pulse ** 2))
    wanted = np.pad(np.convolve(np.kron(symbols, [1, 0]), pulse), (0, 32))
    second = np.split(samples_of([message, message], code, padding=0, format=version), 2)[1]
    assert np.abs(second - wanted).max() < 0.003


def test_time_and_measurements_survive_an_overflow():
    sent = packets(3, 300)
    one, two, three = (samples_of([message]) for message in sent)
    samples = np.concatenate([one, two[:2700], three])
    rng = np.random.default_rng(1)
    samples = samples * np.exp(2j * np.pi * 0.01 * np.arange(len(samples))) + (
        0.025 * rng.standard_normal(2 * len(samples)).view(complex))
    resumed = len(one) + 2700
    tags = [tag(0, "rx_time", (7, 0.5)), tag(0, "rx_rate", 2e6), tag(5, "rx_time", "nonsense"),
            tag(resumed, "rx_time", (9, 0.9999))]
    accepted, rejected, symbols = receive(samples, phyfec.burst_receiver(CODE), tags,
                                          ("accepted", "rejected", "symbols"))
    assert same(accepted, sent[::2]) and len(rejected) == 1 and not rejected[0][0]["accepted"]
    first, last = (meta for meta, _ in accepted)
    assert (first["offset"], last["offset"]) == (216, resumed + 216)
    assert first["rx_time"] == (7, pytest.approx(0.5 + 216 / 2e6, abs=1e-9))
    assert last["rx_time"] == (10, pytest.approx(216 / 2e6 - 1e-4, abs=1e-9))
    assert last["frequency_offset"] == pytest.approx(20e3, abs=20)
    assert last["snr_db"] == pytest.approx(20, abs=0.7)
    assert (last["code"], last["modulation"], set(last["block_verdicts"])) == (CODE, "qpsk", {"ok"})
    assert np.abs(symbols[0][1].real).mean() == pytest.approx(0.707, abs=0.02)


def test_the_end_of_a_stream_reports_what_was_pending():
    cut = samples_of([np.ones(1000, np.uint8)])[:7200]
    headless = cut.copy()
    headless[1000:] = 0
    samples = np.concatenate([samples_of(packets(1, 9), "tbcc:payload=40"), headless, cut])
    accepted, rejected = receive(samples, phyfec.burst_receiver(CODE))
    assert not accepted and list(rejected[1][0]["block_verdicts"][:2]) == ["ok", "ok"]
    assert [meta["verdict"] for meta, _ in rejected[::2]] == ["header_failed", "unknown_code"]


@pytest.mark.parametrize("receiver_first", [True, False])
def test_a_change_of_code_loses_no_frame(receiver_first):
    other, sent, flowgraph = "tbcc:payload=40", packets(30, 200), gr.top_block()
    transmitter, receiver = phyfec.burst_transmitter(CODE), phyfec.burst_receiver(CODE)
    flowgraph.connect(transmitter, receiver)
    accepted, heard = (collect(flowgraph, receiver, port) for port in ("accepted", "symbols"))
    post(transmitter, "code", pmt.to_pmt({"code": other, "frame": 10}))
    for message in sent:
        post(transmitter, "in", make_pdu(message))

    def done():
        if receiver_first or heard.num_messages() == 30:
            post(receiver, "code", pmt.intern(other))
        return accepted.num_messages() == 30
    run_until(flowgraph, done)
    assert same(pdus_of(accepted), sent)
    assert [meta["code"] for meta, _ in pdus_of(accepted)] == 10 * [CODE] + 20 * [other]


def test_messages_change_the_code_and_modulation_and_bad_ones_are_dropped():
    transmitter, sent = phyfec.burst_transmitter("tbcc:payload=40"), packets(2, 50)
    post(transmitter, "code", pmt.cons(pmt.intern("choice"), pmt.intern(CODE)))
    post(transmitter, "modulation", pmt.intern("64qam"))
    post(transmitter, "code", pmt.intern("turbo"))
    post(transmitter, "modulation", pmt.from_long(3))
    bad = [pmt.PMT_T, np.zeros(4, np.float32), np.zeros(65536, np.uint8)]
    sink = transmit(transmitter, [sent[0], *bad, sent[1]])
    accepted, _ = receive(sink.data(), phyfec.burst_receiver(CODE))
    assert same(accepted, sent) and accepted[0][0]["modulation"] == "64qam"
    assert (transmitter.bursts(), transmitter.dropped()) == (2, 5)


def test_a_flowgraph_can_run_again():
    sent, flowgraph, receiver = packets(2, 50), gr.top_block(), phyfec.burst_receiver(CODE)
    source = blocks.vector_source_c(samples_of(sent))
    flowgraph.connect(source, receiver)
    accepted = collect(flowgraph, receiver, "accepted")
    for runs in (1, 2):
        run_until(flowgraph, lambda: accepted.num_messages() == 2 * runs)
        source.rewind()
    offsets = [meta["offset"] for meta, _ in pdus_of(accepted)]
    assert offsets[0] == 216 and offsets[2] in (216, 216 + len(samples_of(sent)))


@pytest.mark.parametrize("make, words", [
    (lambda: phyfec.burst_transmitter(CODE, "8psk"), "modulation=8psk"),
    (lambda: phyfec.burst_transmitter(CODE, padding=-1), "padding=-1"),
    (lambda: phyfec.burst_receiver(CODE, 9), "samples_per_symbol=9"),
    (lambda: phyfec.burst_receiver(CODE, 2, 0), "sample_rate"),
    (lambda: phyfec.burst_receiver("nr-sch:tbs=4096,rate=0.9,g=4608,qm=2,rv=1"), "cannot carry")])
def test_impossible_settings_are_refused(make, words):
    with pytest.raises(ValueError, match=words):
        make()


def test_a_burst_of_the_first_release_is_received():
    pairs = np.fromfile(ROOT / "tests/released/burst.cs8", np.int8).astype(np.float32) / 256
    accepted, _ = receive(pairs.view(np.complex64), phyfec.burst_receiver("tbcc:payload=40"))
    assert same(accepted, [b"format 1"])

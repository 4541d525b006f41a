# SPDX-License-Identifier: GPL-3.0-or-later
"""The cell receivers, on other people's captures and on cells made from the standard's text."""
import functools

import numpy as np
import pytest
from air import Cell, faded, good, hear, noise, nr_block, resampled, stretched, turned
from gnuradio import phyfec
from gnuradio.phyfec.cli import recordings
from support import shared, shared_lines

WIDE = ("lte_1815_hackrf1", "lte_1852_hackrfhome", "lte_2360_hackrf", "lte_amarisoft")
NARROW = ("lte_1860_rtlsdr1", "lte_2585_rtlsdr", "lte_796_rtlsdr", "lte_816_rtlsdr")
NETWORKS = {"lte_1815_hackrf1": ("206", "01"), "lte_2360_hackrf": ("460", "00"),
            "lte_1852_hackrfhome": ("460", "01"), "lte_amarisoft": ("001", "01")}


def capture(name):
    entry, = (e for e in shared_lines("captures/index.jsonl") if e["capture"].startswith(name))
    found = recordings.to_read(str(shared("captures") / entry["capture"]), None, None)
    with open(found.path, "rb") as file:
        return entry, found.decode(file.read()), found.rate, found.frequency or 0


def text(frame):
    return "".join(map(str, frame["payload"]))


def cells_of(frames):
    return {(f["cell"], f["ports"], f["resource_blocks"]) for f in good(frames, "bch")}


@pytest.mark.parametrize("name", WIDE + NARROW)
def test_lte_captures(name):
    entry, samples, rate, frequency = capture(name)
    frames = hear("lte", samples[:round(0.25 * rate)], rate, frequency)
    assert cells_of(frames) >= {tuple(cell.values()) for cell in entry["cells"]}
    assert set(map(text, good(frames, "dci"))) >= set(entry["si_dci"])
    networks = {(f["mcc"], f["mnc"]) for f in good(frames, "sib") if "mcc" in f}
    assert networks == ({NETWORKS[name]} if name in WIDE else set())


@pytest.mark.parametrize("shift", [0, 40e3, -330e3])
def test_the_5g_capture(shift):
    entry, samples, rate, frequency = capture("nr_3502")
    frame, = hear("nr", turned(samples, shift / rate), rate, frequency)
    assert frame["accepted"] and text(frame) == entry["bch"] and frame["cell"] == 500
    assert (frame["ssb_frequency"], frame["spacing_khz"]) == (entry["ssb_frequency"], 30)
    assert abs(frame["frequency_offset"] - shift) < 2e3


def test_a_capture_at_a_wrong_rate_or_of_noise_has_no_cell():
    _, samples, rate, frequency = capture("lte_796")
    assert hear("lte", samples, 2.048e6, frequency) == []
    assert hear("lte", *capture("lte_2646")[1:]) == []


def on_air(cell, frames=3, snr_db=10, seed=1, first=0, **channel):
    rng = np.random.default_rng(seed)
    samples = faded(cell.frames(frames, first), cell.rate, rng, **channel)
    return samples + noise(len(samples), rng, 10 ** (-snr_db / 10))


def check(cell, frames, first=0, count=3):
    """Every broadcast of those frames, and nothing else."""
    assert all(f["cell"] == cell.id and f["accepted"] for f in frames)
    assert [(f["frame_number"], f["payload"].tolist()) for f in good(frames, "bch")] == [
        (n % 1024, cell.mib(n).tolist()) for n in range(first, first + count)]
    assert cells_of(frames) == {(cell.id, cell.ports, cell.blocks)}
    even = [n for n in range(first, first + count) if n % 2 == 0]
    assert [f["payload"].tolist() for f in good(frames, "dci")] == [
        cell.dci((0, 2, 3, 1)[n // 2 % 4]).tolist() for n in even]
    assert [f["payload"].tolist()
            for f in good(frames, "sib")] == [cell.sib1().tolist()] * len(even)
    assert {(f["mcc"], f["mnc"], f["tracking_area"], f["cell_identity"])
            for f in good(frames, "sib")} == {("001", "01", 4660, 19088743)}


@pytest.mark.parametrize("cell", [
    Cell(0), Cell(503, 6, 2, extended=True, format="1C", granted=(0, 6)),
    Cell(77, 15, 4, tdd=True, distributed=True, granted=(6, 8), level=8),
    Cell(200, 15, 1, tdd=True, extended=True, long_phich=True, phich=0, granted=(3, 12)),
    Cell(301, 25, 4, extended=True, long_phich=True, phich=3, format="1C", granted=(14, 10), cce=4),
    Cell(412, 50, 2, phich=1, format="1C", gap=1, granted=(12, 24), level=8, cce=8),
    Cell(98, 50, 2, tdd=True, distributed=True, granted=(40, 6), cce=12),
    Cell(155, 75, 1, distributed=True, gap=1, granted=(28, 9)),
    Cell(256, 100, 4, long_phich=True, format="1C", granted=(84, 12))], ids=lambda c: str(c.id))
def test_every_form_of_cell(cell):
    frames = hear("lte", on_air(cell, first=1022, delays=(0, 1e-6)), cell.rate)
    check(cell, frames, 1022)
    assert {(f["duplex"], f["prefix"]) for f in good(frames, "bch")} == {
        ("tdd" if cell.tdd else "fdd", "extended" if cell.extended else "normal")}


@pytest.mark.parametrize("carrier, clock, rate", [(100, -100, 10e6), (-100, 100, 9.6e6),
                                                  (100, 100, 12.5e6), (-20, 0, 1e8 / 9)])
def test_a_cheap_radio(carrier, clock, rate):
    cell = Cell(123, 50, 2, granted=(44, 6))
    samples = resampled(np.pad(on_air(cell), (30000, 720)), rate / cell.rate)
    samples = turned(stretched(samples, clock), carrier * 2690 / rate) + 3 - 2j
    frames = hear("lte", samples, rate, 2690e6)
    check(cell, frames)
    last = good(frames, "bch")[-1]
    assert abs(last["frequency_offset"] - 2690 * carrier) < 60
    assert abs(last["clock_ppm"] - clock) < 3


def test_levels_are_true():
    cell = Cell(9, 15)
    last = good(hear("lte", 0.1 * on_air(cell, 8, snr_db=6), cell.rate), "bch")[-1]
    assert abs(last["snr_db"] - 6) < 0.5 and abs(last["level_db"] + 20 + 10 * np.log10(256)) < 0.5


def test_weak_frames_and_versions_are_combined():
    cell = Cell(44, 15, 2, granted=(0, 2), level=8)
    frames = hear("lte", on_air(cell, 16, snr_db=-11), cell.rate)
    assert {text(f) for f in good(frames, "bch")} == {
        "".join(map(str, cell.mib(n))) for n in range(0, 16, 4)}
    assert min(f["combined"] for f in good(frames, "bch")) > 1
    frames = hear("lte", on_air(cell, 16, snr_db=-4), cell.rate)
    assert len(good(frames, "sib")) >= 2 and min(f["combined"] for f in good(frames, "sib")) > 1
    assert all((f["payload"] == cell.sib1()).all() for f in good(frames, "sib"))


def test_a_moving_listener():
    cell = Cell(310, 25, 2, granted=(0, 12), level=8)
    frames = hear("lte", on_air(cell, 12, delays=(0, 0.4e-6, 2.5e-6), doppler=200), cell.rate)
    check(cell, frames, 0, 12)


def test_three_cells_in_step_of_which_two_share_a_primary_signal():
    samples = sum(10 ** (db / 20) * on_air(Cell(id, ports=2), 8, 30, seed=id)
                  for id, db in ((30, 0), (31, -4), (333, -6)))
    assert {cell for cell, *_ in cells_of(hear("lte", samples, 1.92e6))} == {30, 31, 333}


@pytest.mark.parametrize("rnti", [0xfffe, 0x7fff, 0x1234])
def test_messages_for_others_are_not_taken_for_system_information(rnti):
    for snr_db in 20, -2:
        frames = hear("lte", on_air(Cell(5, 15, rnti=rnti), 8, snr_db), 3.84e6)
        assert {f["channel"] for f in good(frames)} == {"bch"}


@functools.cache
def long_run():
    return on_air(Cell(66), 60)


@pytest.mark.parametrize("lost", [5, 1000, 19200, 4 * 19200, 50_000])
def test_the_cell_is_found_again_after_an_overflow(lost):
    frames = good(hear("lte", np.delete(long_run(), np.s_[390_000:390_000 + lost]), 1.92e6), "bch")
    numbers = [f["frame_number"] for f in frames]
    assert numbers == sorted(set(numbers)) and numbers[-20:] == list(range(40, 60))
    assert all((f["payload"] == Cell(66).mib(f["frame_number"])).all() for f in frames)


def test_pieces_change_nothing_and_a_listener_can_be_used_again():
    samples = resampled(long_run()[:384_000], 1.25 / 1.2)
    listener = phyfec.Listener("lte", 2e6)
    whole = listener.push(samples) + listener.finish()
    cuts = np.sort(np.random.default_rng(1).integers(0, len(samples), 200))
    again = [f for piece in np.split(samples, cuts)
             for f in listener.push(piece)] + listener.finish()
    assert len(whole) == 40 and [f["offset"] + len(samples) for f in whole] == [
        f["offset"] for f in again]
    assert all(np.allclose(a["soft"], b["soft"], atol=1e-3) for a, b in zip(whole, again))


def test_damaged_samples_cost_only_their_frames():
    samples = long_run()[:384_000].copy()
    samples[:30_000], samples[100_000:100_050], samples[200_000] = np.nan, np.inf, 1e30
    samples[250_000] = 1e11
    assert len(good(hear("lte", samples, 1.92e6), "bch")) >= 17
    for scale in 1e-8, 1e8:
        assert len(good(hear("lte", scale * long_run()[:57_600], 1.92e6))) == 7


@pytest.mark.parametrize("standard, rate", [("lte", 1.92e6), ("nr", 3.84e6), ("wifi", 20e6)])
def test_what_is_not_a_signal_gives_nothing_and_is_explained(standard, rate):
    hiss = noise(40_000, np.random.default_rng(3))
    for samples, word in ((hiss[:0], "no samples"), (hiss[:7], "noise"), (hiss, "noise"),
                          (0 * hiss, "zero"), (np.nan * hiss, "zero"),
                          (hiss + turned(np.full(40_000, 9), 0.1), "energy")):
        listener = phyfec.Listener(standard, rate, 1e9)
        assert listener.push(samples) + listener.finish() == [] and word in listener.diagnosis()


def test_bad_arguments_are_refused():
    for arguments, word in ((("gsm", 1e7), "gsm"), (("lte", 1e6), "1.4M"), (("nr", 2e6), "3.84M"),
                            (("wifi", 1e7), "20M"), (("lte", np.nan), "nan"),
                            (("lte", 2e6, -1), "frequency")):
        with pytest.raises(ValueError, match=word):
            phyfec.Listener(*arguments)
    with pytest.raises(ValueError, match="complex"):
        phyfec.Listener("lte", 2e6).push(np.zeros(4))


MIB = np.array([int(bit)
                for bit in "0 101101 1 0110 1 0011 1001 1 0 0  0111 1 000".replace(" ", "")],
               np.uint8)


@pytest.mark.parametrize("spacing, lmax, rate, tuned, block, error, snr_db", [
    (15, 4, 7.68e6, 2111e6, 2112.05e6, 9e3, 10), (30, 8, 10e6, 3501e6, 3501.12e6, -350e3, 10),
    (15, 8, 5e6, 3501e6, 3501.12e6, 20e3, -2), (30, 8, 15.36e6, 0, 1.1e6, 0, 5)])
def test_5g_beams(spacing, lmax, rate, tuned, block, error, snr_db):
    size, own = 15360 // spacing, 15.36e6
    samples = np.zeros(round(0.045 * own), complex)
    starts = [period * 307_200 + start for period in (0, 1) for start in (290_000, 307_000)]
    for i, start in enumerate(starts):
        made = nr_block(777, MIB, size, 1 + 2 * (i % 2), lmax, i)
        samples[start:start + len(made)] = made
    samples += noise(len(samples), np.random.default_rng(2), 10 ** (-snr_db / 10))
    samples = resampled(turned(samples, (block - tuned + error) / own), rate / own)
    frames = sorted(hear("nr", samples, rate, tuned), key=lambda f: f["offset"])
    assert [f["block_index"] for f in frames] == [1, 3, 1, 3]
    assert np.allclose([f["seconds"] * own for f in frames], starts, atol=8)
    fields = {"accepted": True, "cell": 777, "spacing_khz": spacing, "frame_number": 45 * 16 + 7,
              "half_frame": 1, "common_spacing_khz": 30, "subcarrier_offset": 6, "dmrs_position": 3,
              "coreset_zero": 3, "search_space_zero": 9, "barred": False,
              "reselection_allowed": True} | ({"ssb_frequency": block} if tuned else {})
    assert all((f["payload"] == MIB).all() and fields.items() <= f.items() for f in frames)

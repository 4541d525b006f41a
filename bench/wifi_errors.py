# SPDX-License-Identifier: GPL-3.0-or-later
"""Wi-Fi packet error rates: the receiver beside one that is told timing, frequency and channel,
LDPC beside the convolutional code, and every rate through rooms.

    bench/wifi_errors.py [PLOT]
"""
import pathlib
import sys
from typing import Callable

import numpy as np
from gnuradio import phyfec
from gnuradio.phyfec.decibels import sample_deviation

sys.path.append(str(pathlib.Path(__file__).parents[1] / "tests/python"))
import air  # noqa: E402

BYTES, PACKETS, AMPLITUDE = 1000, 300, 0.25
RNG = np.random.default_rng(1)


def received(keys: str, snr_db: float, room: bool = False, packets: int = PACKETS) -> float:
    """The share lost, with 40 ppm at 5.8 GHz."""
    sent = [np.pad(phyfec.wifi_waveform(f"wifi-data:{keys}", RNG.bytes(BYTES - 4)), 200)
            for _ in range(min(packets, 20))]
    sent = [air.stretched(each, -40) for each in sent]
    listener, good = phyfec.Listener("wifi", 20e6), 0
    for i in range(packets):
        samples = air.indoors(sent[i % 20], RNG) if room else sent[i % 20]
        samples = air.turned(samples, 40 * 5800 / 20e6)
        hiss = air.noise(len(samples), RNG, sample_deviation(snr_db, AMPLITUDE, 1) ** 2)
        good += len(air.good(listener.push(samples + hiss)))
    return 1 - good / packets


def told(keys: str, snr_db: float) -> float:
    """The same for exact LLRs of each axis, at the SNR that a carrier then has."""
    code = phyfec.Code(f"wifi-data:length={BYTES},{keys}")
    bits = max(int(code.details["bits_per_carrier"]) // 2, 1)
    axes = min(int(code.details["bits_per_carrier"]), 2)
    levels = np.arange(1 - 2 ** bits, 2 ** bits, 2) / np.sqrt((4 ** bits - 1) / 3 * axes)
    gray = np.arange(2 ** bits) ^ np.arange(2 ** bits) >> 1
    labels = gray[:, None] >> np.arange(bits)[::-1] & 1
    variance = sample_deviation(snr_db, 1, 1) ** 2 * (56 if "mcs" in keys else 52) / 64
    coded = code.encode(RNG.integers(0, 2, (PACKETS, code.payload_bits), np.uint8))
    got = levels[np.argsort(gray)[coded.reshape(-1, bits) @ 2 ** np.arange(bits)[::-1]]]
    got += RNG.standard_normal(len(got)) * np.sqrt(variance / 2)
    likely = np.exp(-(got[:, None] - levels) ** 2 / variance) + 1e-300
    soft = np.log(likely @ labels) - np.log(likely @ (1 - labels))
    return float(1 - code.decode(soft.reshape(PACKETS, -1)).accepted.mean())


def threshold(lost: Callable[[float], float], start: float) -> float:
    """The SNR at which a tenth is lost, climbing in half decibels."""
    before, now = 1.0, lost(start)
    while now > 0.1:
        start += 0.5 if now < 0.98 else 1
        before, now = now, lost(start)
    logs = np.log([before, 0.1, max(now, 0.003)])
    return float(start - 0.5 * (logs[1] - logs[2]) / (logs[0] - logs[2]))


def plot(path: str) -> None:
    from matplotlib.figure import Figure
    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes, levels = figure.subplots(), np.arange(9, 15.1, 0.5)
    for colour, (coding, name) in enumerate({"ldpc": "LDPC", "bcc": "Convolutional"}.items()):
        keys = f"mcs=4,coding={coding}"
        ours = [received(keys, level, packets=1000) for level in levels]
        print(name, dict(zip(levels.tolist(), np.round(ours, 3).tolist())))
        axes.semilogy(levels, ours, f"C{colour}o-", label=name, nonpositive="mask")
        axes.semilogy(levels, [told(keys, level) for level in levels], f"C{colour}--",
                      label=f"{name}, told everything", nonpositive="mask")
    axes.set(xlabel="SNR in 20 MHz (dB)", ylabel="Packets lost", title="1000 bytes at MCS 4")
    axes.grid(which="both", alpha=0.25)
    axes.legend(fontsize="small")
    figure.savefig(path, dpi=100)


def main() -> None:
    if sys.argv[1:]:
        return plot(sys.argv[1])
    print("rate                 SNR for 10% lost: told   ours   loss   lost in rooms, 10 dB above")
    starts = {f"mbps={m}": s for m, s in zip((6, 9, 12, 18, 24, 36, 48, 54),
                                             (-2, 1, 1, 4, 6, 10, 14, 15))}
    starts |= {f"mcs={m},coding={coding}": s - 2 * (coding == "ldpc") for coding in ("bcc", "ldpc")
               for m, s in enumerate((-1, 2, 4, 7, 10, 14, 15, 17))}
    for keys, start in starts.items():
        ideal = threshold(lambda level: told(keys, level), start)
        ours = threshold(lambda level: received(keys, level), ideal)
        print(f"{keys:38} {ideal:5.1f} {ours:6.1f} {ours - ideal:6.1f} "
              f"{received(keys, ours + 10, room=True):8.1%}", flush=True)


if __name__ == "__main__":
    main()

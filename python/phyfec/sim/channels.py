# SPDX-License-Identifier: GPL-3.0-or-later
"""The channels. One with settings is written as a code is: rician:k_factor=10,coherence=50."""
from __future__ import annotations

import math
from typing import Any

from ..phyfec_python import _Simulator

WHOLE_FRAME = 2 ** 31
MEASURED = "measured"  # in a flowgraph; such counts can only be shown
# The K factor is in dB, and the coherence in symbols.
_FADING: dict[str, dict[str, float]] = {"rayleigh": {"coherence": 1},
                                        "block-fading": {"coherence": WHOLE_FRAME},
                                        "rician": {"k_factor": 6, "coherence": 1}}
NAMES = tuple(dict.fromkeys(["awgn", *_FADING, *_Simulator.CHANNELS]))


def describe(name: str, k_factor: Any, coherence: Any) -> str:
    """Settings that are None are left out."""
    if name not in NAMES:
        raise ValueError(f"channel={name} is not one of {', '.join(NAMES)}")
    given = {key: float(value) for key, value in (("k_factor", k_factor), ("coherence", coherence))
             if value is not None}
    for key in given.keys() - _FADING.get(name, {}):
        takers = " or ".join(other for other in _FADING if key in _FADING[other])
        raise ValueError(f"{key} needs the channel {takers}, not {name}")
    if not -50 <= given.get("k_factor", 0) <= 50:
        raise ValueError(f"k_factor={k_factor} is not from -50 to 50 dB")
    symbols = given.get("coherence", 1)
    if not (1 <= symbols <= WHOLE_FRAME and symbols == math.floor(symbols)):
        raise ValueError(f"coherence={coherence} is not a whole number of symbols from 1")
    items = [f"{key}={value:.12g}" for key, value in given.items() if value != _FADING[name][key]]
    return name + (":" + ",".join(items) if items else "")


def make_simulator(code: str, channel: str, bits_per_symbol: int) -> _Simulator:
    name, _, items = channel.partition(":")
    if name not in _FADING:
        return _Simulator(code, _Simulator.CHANNELS[name], bits_per_symbol)
    given = (item.split("=") for item in items.split(",") if item)
    fading = {"k_factor": -math.inf, **_FADING[name], **{key: float(value) for key, value in given}}
    simulator = _Simulator(code, _Simulator.CHANNELS["rayleigh"], bits_per_symbol)
    simulator.set_fading(10 ** (fading["k_factor"] / 10), int(fading["coherence"]))
    return simulator

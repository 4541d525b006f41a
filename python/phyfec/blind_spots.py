# SPDX-License-Identifier: GPL-3.0-or-later
"""The faults that a code takes for good frames, found by trial, and the keys that cure them."""
import re
from typing import Callable, Iterator, Optional

import numpy as np

from .phyfec_python import Code
from .table import families

_VALUES = 1 << 15  # in the frames of one trial
_CURES = ("scramble=on", "guard=crc", "crc=16", "rnti=1", "ports=1")
_Fault = Callable[[np.ndarray], Iterator[np.ndarray]]

FAULTS: dict[str, _Fault] = {
    "noise": lambda soft: iter([np.random.default_rng(2).normal(size=soft.shape)]),
    "stuck input": lambda soft: (np.full_like(soft, level) for level in (-1, 1)),
    "slip": lambda soft: (np.roll(soft, bits) for bits in (-4, -3, -2, -1, 1, 2, 3, 4)),
    "inversion": lambda soft: iter([-soft]),
}


def _is_fooled(code: Code, fault: _Fault) -> bool:
    """Whether more than one in 25 clean frames with the fault are accepted and wrong."""
    frames = max(2, min(200, _VALUES // code.coded_bits))
    payload = np.random.default_rng(1).integers(0, 2, (frames, code.payload_bits), np.uint8)
    payload[:, code.taken_as_zero] = 0
    results = map(code.decode, fault(2 * code.encode(payload).astype(np.float32) - 1))
    return any(np.mean(r.accepted & (r.payload != payload).any(axis=1)) > 0.04 for r in results)


def _with_key(code: Code, item: str) -> Optional[Code]:
    name, value = item.split("=")
    if name not in (key.name for key in families()[code.family].keys):
        return None
    items = re.findall(r'(?:"[^"]*"|[^,"])+', code.description.partition(":")[2])
    kept = [other for other in items if not other.startswith(f"{name}=")]
    count = len(code.segment_bits) if name == "crc" and code.family == "polar" else 1
    try:
        return Code(f"{code.family}:" + ",".join([*kept, f"{name}=" + "+".join([value] * count)]))
    except ValueError:
        return None


def _cure(code: Code, fault: _Fault) -> Optional[str]:
    """A code without a check needs one before scrambling can help."""
    for items in [*([cure] for cure in _CURES), *([cure, _CURES[0]] for cure in _CURES[1:])]:
        cured: Optional[Code] = code
        for item in items:
            cured = cured and _with_key(cured, item)
        if cured and not _is_fooled(cured, fault):
            return ",".join(items)
    return None


def blind_spots(code: Code) -> dict[str, Optional[str]]:
    """Each fault that gets through, with its cure if the family has one."""
    return {name: _cure(code, fault) for name, fault in FAULTS.items() if _is_fooled(code, fault)}

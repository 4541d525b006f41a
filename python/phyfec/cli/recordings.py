# SPDX-License-Identifier: GPL-3.0-or-later
"""Files of samples: SigMF, and raw pairs whose extension names their type."""
import contextlib
import datetime
import json
import math
import os
import re
from typing import Any, Iterator, NamedTuple, Optional

import numpy as np

from .streams import Source, open_output

FORMATS = {"cf32": "cf32_le", "cs16": "ci16_le", "cs8": "ci8", "cu8": "cu8"}  # as SigMF calls them
_MOST_META_BYTES = 16 << 20


class Recording(NamedTuple):
    path: str  # of the samples
    datatype: str = "cf32_le"
    rate: Optional[float] = None
    meta: Optional[str] = None  # the path of SigMF's other file
    skipped: int = 0  # bytes before the first sample
    frequency: Optional[float] = None

    @property
    def part(self) -> np.dtype:
        """The type of I, and of Q."""
        kind, bits, order = self.datatype[1], self.datatype[2:4].strip("_"), self.datatype[-2:]
        return np.dtype(f"{'>' if order == 'be' else '<'}{kind}{int(bits) // 8}")

    def _levels(self) -> tuple[float, float]:
        """Zero, and full scale."""
        scale = 1.0 if self.part.kind == "f" else 2.0 ** (8 * self.part.itemsize - 1)
        return scale - 0.5 if self.part.kind == "u" else 0.0, scale

    def decode(self, data: bytes) -> np.ndarray:
        zero, scale = self._levels()
        with np.errstate(all="ignore"):
            parts = np.frombuffer(data, self.part).astype(np.float32)
        return (parts if scale == 1 else (parts - zero) / scale).view(np.complex64)

    def encode(self, samples: np.ndarray) -> bytes:
        zero, scale = self._levels()
        parts = samples.view(np.float32)
        if self.part.kind != "f":
            limits = np.iinfo(self.part)
            parts = np.clip(np.rint(np.nan_to_num(parts) * scale + zero), limits.min, limits.max)
        return parts.astype(self.part).tobytes()


def _pair(path: str) -> Optional[tuple[str, str]]:
    """SigMF's data and metadata, from the name of either."""
    stem, extension = os.path.splitext(path)
    if extension.lower() in (".sigmf-data", ".sigmf-meta"):
        case = str.upper if extension.isupper() else str.lower
        return stem + case(".sigmf-data"), stem + case(".sigmf-meta")
    return None


def _raw_type(path: str, form: Optional[str]) -> str:
    return FORMATS.get(form or os.path.splitext(path)[1][1:].lower(), "cf32_le")


def _fields(meta: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The global ones, and the first capture's."""
    with open(meta, "rb") as file:
        text = file.read(_MOST_META_BYTES + 1)
    if len(text) > _MOST_META_BYTES:
        raise ValueError(f"{meta}: SigMF metadata of over 16 MB is not read")
    try:
        try:
            whole = json.loads(text)
        except UnicodeDecodeError:
            whole = json.loads(text.decode("latin-1"))
        return dict(whole["global"]), dict((whole.get("captures") or [{}])[0])
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{meta}: not JSON, as SigMF metadata is: {error}") from None
    except (LookupError, TypeError, AttributeError):
        raise ValueError(f'{meta}: SigMF metadata needs an object called "global"') from None


def _read_sigmf(data: str, meta: str) -> Recording:
    fields, capture = _fields(meta)
    datatype, rate = fields.get("core:datatype"), fields.get("core:sample_rate")
    skipped, name = capture.get("core:header_bytes", 0), fields.get("core:dataset")
    if not re.fullmatch(r"c(f(32|64)_[lb]e|[iu](16|32)_[lb]e|[iu]8(_[lb]e)?)", str(datatype)):
        raise ValueError(f"{meta}: core:datatype is {datatype!r:.40}, not a complex type such as "
                         "cf32_le, ci16_le or cu8")
    if fields.get("core:num_channels", 1) != 1:
        raise ValueError(f"{meta}: core:num_channels is not 1")
    if rate is not None and not (isinstance(rate, (int, float)) and 0 < rate < 1e12):
        raise ValueError(f"{meta}: core:sample_rate is {rate!r:.40}, not a positive number")
    if not isinstance(skipped, int) or not 0 <= skipped < 1 << 20:
        raise ValueError(f"{meta}: core:header_bytes is not a whole number below a million")
    frequency = capture.get("core:frequency")
    if frequency is not None and not (isinstance(frequency, (int, float))
                                      and abs(frequency) < 1e13):
        raise ValueError(f"{meta}: core:frequency is {frequency!r:.40}, not a number")
    if isinstance(name, str):
        data = os.path.join(os.path.dirname(meta), os.path.basename(name))
    return Recording(data, str(datatype), rate, meta, skipped, frequency)


def to_read(path: str, form: Optional[str], rate: Optional[float]) -> Recording:
    """`form` and `rate` are the user's, and must agree with what the file says."""
    if path.lower().endswith(".sigmf"):
        raise ValueError(f"{path} is a SigMF archive: unpack it with tar, and name a file in it")
    if not (pair := _pair(path)):
        return Recording(path, _raw_type(path, form), rate)
    found = _read_sigmf(*pair)
    if form and FORMATS[form] != found.datatype:
        raise ValueError(f"--format {form} is not the {found.datatype} that {found.meta} gives")
    if rate and found.rate and not math.isclose(rate, found.rate, rel_tol=1e-6):
        raise ValueError(f"--rate {rate:g} is not the {found.rate:g} that {found.meta} gives")
    return found._replace(rate=found.rate or rate)


def to_write(path: str, form: Optional[str], rate: float, sigmf: bool = False) -> Recording:
    data, meta = _pair(path) or (_pair(path + ".sigmf-data") if sigmf else None) or (path, None)
    return Recording(data, _raw_type(data, form), rate, meta)


def _describe(recording: Recording, frequency: Optional[float]) -> bytes:
    """Its SigMF metadata."""
    now = datetime.datetime.now(datetime.timezone.utc).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
    capture = {"core:sample_start": 0, "core:datetime": now}
    return json.dumps({
        "global": {"core:datatype": recording.datatype, "core:sample_rate": recording.rate,
                   "core:version": "1.0.0", "core:recorder": "phyfec"},
        "captures": [capture | ({"core:frequency": frequency} if frequency else {})],
        "annotations": []}, indent=1).encode()


@contextlib.contextmanager
def writing(recording: Recording, frequency: Optional[float]) -> Iterator[Any]:
    """The file for its samples. A new recording has its metadata from the start, so that it can be
    replayed if it is cut short; an earlier one is replaced only at the end."""
    names = [name for name in (recording.meta, recording.path) if name]
    new = not any(os.path.isfile(name) and os.path.getsize(name) for name in names)
    with contextlib.ExitStack() as stack:
        files = [stack.enter_context(open_output(name, new)) for name in names]
        if recording.meta:
            files[0].write(_describe(recording, frequency))
            files[0].flush()
        yield files[-1]


def pieces(source: Source, recording: Recording) -> Iterator[np.ndarray]:
    """Half a sample at the end is dropped."""
    source.read_exactly(recording.skipped)
    size, rest = 2 * recording.part.itemsize, b""
    for chunk in source.chunks():
        data = rest + chunk
        whole = len(data) // size * size
        yield recording.decode(data[:whole])
        rest = data[whole:]

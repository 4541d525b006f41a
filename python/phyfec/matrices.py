# SPDX-License-Identifier: GPL-3.0-or-later
"""A description names a file, so an array is kept in one, under a name made from its contents."""
import hashlib
import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from . import outputs


def _as_matrix_market(matrix: Any) -> bytes:
    table = matrix.tocsr() if hasattr(matrix, "tocsr") else np.asarray(matrix)
    if table.ndim != 2 or table.dtype.kind not in "biuf":
        raise ValueError(f"a matrix needs two dimensions of numbers, not {table.dtype} of shape "
                         f"{table.shape}")
    rows, columns = table.nonzero()
    if len(rows) and np.any(table[rows, columns] != 1):
        raise ValueError("a matrix must hold only 0 and 1")
    entries = "".join(f"{row + 1} {column + 1}\n" for row, column in zip(rows, columns))
    return ("%%MatrixMarket matrix coordinate pattern general\n"
            f"{table.shape[0]} {table.shape[1]} {len(rows)}\n{entries}").encode()


def _keep(data: bytes, folder: Path) -> Path:
    path = folder / (hashlib.sha256(data).hexdigest()[:24] + ".mtx")
    if not (path.exists() and path.read_bytes() == data):
        folder.mkdir(parents=True, exist_ok=True)
        outputs.write(path, data)
    return path


def matrix_file(matrix: Any) -> Path:
    """Takes a NumPy array, nested lists or one of SciPy's sparse matrices."""
    data = _as_matrix_market(matrix)
    try:
        return _keep(data, Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache",
                                "phyfec"))
    except (OSError, RuntimeError, ValueError):
        return _keep(data, Path(tempfile.mkdtemp(prefix="phyfec-")))

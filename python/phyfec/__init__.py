# SPDX-License-Identifier: GPL-3.0-or-later
"""Wi-Fi, LTE and 5G channel codes, with a verdict on every frame.

    code = phyfec.Code("wifi-ldpc:n=648,rate=1/2")
    result = code.decode(2.0 * code.encode(bits) - 1)
"""
from typing import TYPE_CHECKING, Any

from .examples import example_file  # noqa: F401
from .phyfec_python import *  # noqa: F401,F403
from .phyfec_python import version as _version
from .sim import simulate  # noqa: F401
from .table import Family, Key, define, describe, families, rate_matcher_kinds  # noqa: F401

__version__: str = _version()

if TYPE_CHECKING:  # the compiled module's names
    def __getattr__(name: str) -> Any: ...

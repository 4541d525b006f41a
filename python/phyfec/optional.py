# SPDX-License-Identifier: GPL-3.0-or-later
"""Packages that serve one feature each, so that nothing else needs them."""
import contextlib
import importlib
from typing import Any, ContextManager

_PACKAGES = {"distributed": ("python3-distributed", "distributed"),
             "matplotlib": ("python3-matplotlib", "matplotlib-base"),
             "zmq": ("python3-zmq", "pyzmq")}


def require(module: str, feature: str) -> Any:
    """The module, or a ValueError that says what to install."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        debian, conda = _PACKAGES[module.partition(".")[0]]
        raise ValueError(f"{feature} needs {debian} ({conda} in conda): {error}") from None


class _NoBar(contextlib.AbstractContextManager):
    """Counts as tqdm does, and shows nothing."""

    n = 0.0

    def update(self, step: float) -> None:
        self.n += step

    def set_postfix_str(self, *_: object) -> None:
        pass

    def external_write_mode(self) -> ContextManager[None]:
        return contextlib.nullcontext()

    def __exit__(self, *_: object) -> None:
        pass


def progress_bar(**options: Any) -> ContextManager[Any]:
    """tqdm's, if that is installed."""
    try:
        from tqdm import tqdm
    except ImportError:
        return _NoBar()
    return tqdm(**options)

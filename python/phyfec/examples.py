# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the example flowgraphs and matrices are."""
import pathlib


def example_file(name: str) -> str:
    """The path of `name` among the examples, in a checkout or an installation."""
    for folder in pathlib.Path(__file__).resolve().parents:
        for examples in ("examples", "share/gnuradio/examples/phyfec"):
            if (folder / examples / name).exists():
                return str(folder / examples / name)
    raise FileNotFoundError(f"the example {name} is not installed")

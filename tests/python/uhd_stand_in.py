# SPDX-License-Identifier: GPL-3.0-or-later
"""Stands in for gr-uhd, so that no test opens or searches for a radio.

The device arguments name an IQ file, which a sink writes and a source reads. Run as a script, this
is the `phyfec` command with the stand-in, or after --absent with no gr-uhd at all.
"""
import os
import sys

import gnuradio
import numpy as np
from gnuradio import blocks, gr


def stream_args(**settings):
    assert settings["cpu_format"] == "fc32"
    return settings


class Radio:
    def open(self, device):
        self.path, self.settings = device.strip(","), {}
        if not self.path:
            raise RuntimeError("LookupError: KeyError: No devices found for ----->\nEmpty Address")

    def set_samp_rate(self, rate):
        self.settings["rate"] = rate

    def set_center_freq(self, frequency, channel):
        self.settings["frequency"] = frequency

    def set_gain(self, gain, channel):
        self.settings["gain"] = gain

    def set_antenna(self, antenna, channel):
        self.settings["antenna"] = antenna


class usrp_sink(Radio, gr.sync_block):
    """Like a radio, it sends a burst only once it has seen both of its ends."""

    def __init__(self, device, stream, length_tag=""):
        gr.sync_block.__init__(self, "usrp_sink", [np.complex64], None)
        self.open(device)
        self.burst = None

    def work(self, inputs, outputs):
        samples, first = inputs[0], 0
        for tag in self.get_tags_in_window(0, 0, len(samples)):
            at = tag.offset - self.nitems_read(0)
            if str(tag.key) == "tx_sob":
                self.burst, first = b"", at
            if str(tag.key) == "tx_eob":
                with open(self.path, "ab") as air:
                    air.write(self.burst + samples[first:at + 1].tobytes())
                self.burst = None
        if self.burst is not None:
            self.burst += samples[first:].tobytes()
        return len(samples)


class usrp_source(Radio, gr.hier_block2):
    def __init__(self, device, stream):
        gr.hier_block2.__init__(self, "usrp_source", gr.io_signature(0, 0, 0),
                                gr.io_signature(1, 1, gr.sizeof_gr_complex))
        self.open(device)
        self.connect(blocks.file_source(gr.sizeof_gr_complex, os.fspath(self.path)), self)


def install(module):
    """None makes the import fail."""
    sys.modules["gnuradio.uhd"] = module
    if module:
        gnuradio.uhd = module


if __name__ == "__main__":
    from gnuradio.phyfec.cli import main
    absent = sys.argv[1] == "--absent"
    install(None if absent else sys.modules[__name__])
    sys.exit(main(sys.argv[1 + absent:]))

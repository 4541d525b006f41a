# SPDX-License-Identifier: GPL-3.0-or-later
"""Stands in for gr-uhd and gr-soapy, so that no test opens or searches for a radio.

The device arguments name an IQ file, which a sink writes and a source reads. Settings are clipped
and rounded without an error, as UHD does for a B200, which also picks a clock to suit
LTE and Wi-Fi. Run as a script, this is the `phyfec` command
with the stand-in, or after --absent with neither module.
"""
import json
import os
import sys

import gnuradio
import numpy as np
import pmt
from gnuradio import blocks, gr


def stream_args(**settings):
    assert settings["cpu_format"] == "fc32"
    return settings


def tune_request(frequency, offset):
    return frequency, offset


class Radio:
    def open(self, device):
        self.path, self.settings = device.strip(","), {}
        if not self.path:
            raise RuntimeError("LookupError: KeyError: No devices found for ----->\nEmpty Address")

    def set_samp_rate(self, rate):
        self.settings["rate"] = rate if rate in (1.92e6, 20e6) else 32e6 / min(
            max(round(32e6 / rate), 1), 512)

    def set_center_freq(self, request, channel):
        frequency, self.settings["offset"] = request if isinstance(request, tuple) else (request, 0)
        self.settings["frequency"] = min(max(frequency, 50e6), 6e9) + 0.002

    def set_gain(self, gain, channel):
        self.settings["gain"] = round(4 * min(max(gain, 0), 76)) / 4

    def set_antenna(self, antenna, channel):
        self.settings["antenna"] = antenna

    def get_samp_rate(self):
        return self.settings["rate"]

    def get_center_freq(self, channel):
        return self.settings["frequency"]

    def get_gain(self, channel):
        with open(self.path + ".json", "w") as file:
            json.dump(self.settings, file)
        return self.settings["gain"]


class usrp_sink(Radio, gr.sync_block):
    """Like a radio, it sends a burst only once it has seen its end."""

    def __init__(self, device, stream, length_tag=""):
        gr.sync_block.__init__(self, "usrp_sink", [np.complex64], None)
        self.open(device)
        self.length_tag, self.held, self.start_at, self.ends = length_tag, b"", 0, []

    def work(self, inputs, outputs):
        self.held += inputs[0].tobytes()
        for tag in self.get_tags_in_window(0, 0, len(inputs[0])):
            if str(tag.key) == self.length_tag:
                self.ends.append(tag.offset + pmt.to_long(tag.value))
            elif str(tag.key) == "tx_eob" and not self.length_tag:
                self.ends.append(tag.offset + 1)
        while self.ends and (size := 8 * (self.ends[0] - self.start_at)) <= len(self.held):
            with open(self.path, "ab") as air:
                air.write(self.held[:size])
            self.held, self.start_at = self.held[size:], self.ends.pop(0)
        return len(inputs[0])


class usrp_source(Radio, gr.hier_block2):
    def __init__(self, device, stream):
        gr.hier_block2.__init__(self, "usrp_source", gr.io_signature(0, 0, 0),
                                gr.io_signature(1, 1, gr.sizeof_gr_complex))
        self.open(device)
        self.connect(blocks.file_source(gr.sizeof_gr_complex, os.fspath(self.path)), self)


class Soapy:
    """The same radio under gr-soapy's names, where the channel comes first."""

    def __init__(self, device, kind, channels, device_args, stream_args, tune_args, others):
        assert (kind, channels) == ("fc32", 1)
        super().__init__(device, None)
        self.offset = float(tune_args[0].partition("OFFSET=")[2] or 0)

    def set_sample_rate(self, channel, rate):
        self.set_samp_rate(rate)

    def set_frequency(self, channel, frequency):
        self.set_center_freq((frequency, self.offset), channel)

    def set_gain(self, channel, gain):
        super().set_gain(gain, channel)

    def set_length_tag_name(self, name):
        self.length_tag = name

    def has_gain_mode(self, channel):
        return False

    def get_sample_rate(self, channel):
        return self.get_samp_rate()

    get_frequency = Radio.get_center_freq


class sink(Soapy, usrp_sink):
    pass


class source(Soapy, usrp_source):
    pass


def install(module):
    """None makes the imports fail."""
    for name in "uhd", "soapy":
        sys.modules[f"gnuradio.{name}"] = module
        if module:
            setattr(gnuradio, name, module)


if __name__ == "__main__":
    from gnuradio.phyfec.cli import main
    absent = sys.argv[1] == "--absent"
    install(None if absent else sys.modules[__name__])
    sys.exit(main(sys.argv[1 + absent:]))

# SPDX-License-Identifier: GPL-3.0-or-later
"""Wi-Fi, LTE and 5G channel codes, with a verdict on every frame.

    code = phyfec.Code("wifi-ldpc:n=648,rate=1/2")
    result = code.decode(2.0 * code.encode(bits) - 1)
"""
from . import grc, sim
from .examples import example_file
from .phyfec_python import (
    VERDICTS, Code, ConvSiso, HarqOutcome, HarqReceiver, HarqResult, HarqTransmission,
    HarqTransmitter, Listener, RateMatcher, Result, SlidingPolar, burst_receiver, burst_transmitter,
    decoder, encoder, error_counter, false_detection_checker, fec_decoder, fec_encoder,
    frame_marker, frame_sync, guard_inserter, harq_receiver, harq_transmitter, link_monitor,
    listener, mapper, nr_soft_buffer, nr_tbs, pdu_decoder, pdu_encoder, rate_dematcher,
    rate_matcher, sliding_decoder, sliding_encoder, soft_decoder, soft_demapper, version,
    wifi_transmitter, wifi_waveform)
from .sim import simulate
from .table import Family, Key, define, describe, families, rate_matcher_kinds

__version__: str = version()

__all__ = [
    "Code", "ConvSiso", "Family", "HarqOutcome", "HarqReceiver", "HarqResult", "HarqTransmission",
    "HarqTransmitter", "Key", "Listener", "RateMatcher", "Result", "SlidingPolar", "VERDICTS",
    "burst_receiver", "burst_transmitter", "decoder", "define", "describe", "encoder",
    "error_counter", "example_file", "false_detection_checker", "families", "fec_decoder",
    "fec_encoder", "frame_marker", "frame_sync", "grc", "guard_inserter", "harq_receiver",
    "harq_transmitter", "link_monitor", "listener", "mapper", "nr_soft_buffer", "nr_tbs",
    "pdu_decoder", "pdu_encoder", "rate_dematcher", "rate_matcher", "rate_matcher_kinds", "sim",
    "simulate", "sliding_decoder", "sliding_encoder", "soft_decoder", "soft_demapper", "version",
    "wifi_transmitter", "wifi_waveform"]

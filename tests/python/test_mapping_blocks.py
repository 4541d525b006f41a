# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import blocks, gr, phyfec
from support import run_stream, tag, tags_of

BITS = np.random.default_rng(1).integers(0, 2, 48_000, np.uint8)


def demap(symbols, demapper, tags=(), max_items=100_000):
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    flowgraph.connect(blocks.vector_source_c(symbols, False, 1, tags), demapper, sink)
    flowgraph.run(max_items)
    return np.array(sink.data())


def noisy_qpsk(variances):
    noise = np.random.default_rng(2).standard_normal(2 * len(variances)).view(complex)
    sent = (1.0 - 2 * BITS[:2 * len(variances)]).view(complex)
    return (sent + noise * np.sqrt(variances)) / np.sqrt(2)


def qpsk_llrs(symbols, variances):
    return (-np.sqrt(8) * symbols / variances).view(float)


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk", "16qam", "64qam", "256qam"])
def test_bits_and_length_tags_come_back(modulation):
    sink = run_stream(BITS, phyfec.mapper(modulation, "length"),
                      phyfec.soft_demapper(modulation, 0, frame_tag="length"),
                      tags=[tag(0, "length", 24), tag(24, "length", 48)], max_items=1001)
    assert np.isfinite(sink.data()).all() and np.array_equal(np.array(sink.data()) > 0, BITS)
    assert tags_of(sink, "length") == [(0, 24), (24, 48)]


def test_the_variance_comes_from_the_parameter_and_then_from_tags():
    variances = np.repeat([0.5, 0.02, np.inf, 2], 101)
    symbols = noisy_qpsk(np.full(404, 0.1))
    tags = [tag(101, "n0", 0.02), tag(150, "n0", "text"), tag(202, "n0", float("nan")),
            tag(303, "n0", 2)]
    llrs = demap(symbols, phyfec.soft_demapper("qpsk", 0.5, "n0"), tags)
    assert np.allclose(llrs, qpsk_llrs(symbols, variances), rtol=1e-4)


def test_the_estimate_follows_the_noise_whatever_the_scheduler_does():
    variances = np.repeat([1.0, 0.05], 12_000)
    symbols = noisy_qpsk(variances)
    first, second = (demap(symbols, phyfec.soft_demapper("qpsk", estimate_window=2048), (), items)
                     for items in (100_000, 777))
    ratio = first / qpsk_llrs(symbols, variances)
    assert np.array_equal(first, second)
    assert np.allclose(ratio[4096:24_000], 1, atol=0.15)
    assert np.allclose(ratio[33_000:], 1, atol=0.1)


def test_impossible_settings_are_refused():
    with pytest.raises(ValueError, match="modulation=ook"):
        phyfec.mapper("ook")
    with pytest.raises(ValueError, match="estimate_window=5"):
        phyfec.soft_demapper(estimate_window=5)

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "bindings.h"

#include <gnuradio/phyfec/burst.h>
#include <gnuradio/phyfec/link_monitor.h>
#include <gnuradio/phyfec/mapping.h>
#include <pybind11/complex.h>

namespace gr::phyfec::python
{

/* A name; or a GNU Radio constellation, whose points are taken as its modulator would take them. */
static modulation modulation_of(const py::object &given)
{
    if (py::isinstance<py::str>(given))
        return given.cast<std::string>();
    if (!py::hasattr(given, "points") || given.attr("dimensionality")().cast<int>() != 1)
        throw py::value_error(
            py::str("modulation={!r} is neither a name nor a constellation object "
                    "of one dimension")
                .format(given));
    const auto points = given.attr("points")().cast<std::vector<gr_complex>>();
    std::vector<gr_complex> ordered;
    if (given.attr("apply_pre_diff_code")().cast<bool>())
        for (const size_t index : given.attr("pre_diff_code")().cast<std::vector<size_t>>())
            ordered.push_back(points.at(index));
    return ordered.empty() ? points : ordered;
}

template <typename T>
static void set_modulation(T &self, const py::object &given)
{
    self.set_modulation(modulation_of(given));
}

static void bind_mapping(py::module_ &module)
{
    block_class<mapper>(module, "mapper", "Maps bits to BPSK, QPSK or QAM symbols.")
        .def(py::init([](const py::object &given, const std::string &frame_tag) {
                 return mapper::make(modulation_of(given), frame_tag);
             }),
             "modulation"_a = "qpsk", "frame_tag"_a = "")
        .def("set_modulation", set_modulation<mapper>, "modulation"_a);

    block_class<soft_demapper>(module, "soft_demapper", "Turns symbols into LLRs, positive for 1.")
        .def(py::init([](const py::object &given, float variance, const std::string &variance_tag,
                         int window, const std::string &frame_tag) {
                 return soft_demapper::make(modulation_of(given), variance, variance_tag, window,
                                            frame_tag);
             }),
             "modulation"_a = "qpsk", "noise_variance"_a = 0.1, "variance_tag"_a = "",
             "estimate_window"_a = 0, "frame_tag"_a = "")
        .def("set_modulation", set_modulation<soft_demapper>, "modulation"_a)
        .def("set_noise_variance", &soft_demapper::set_noise_variance, "variance"_a)
        .def("noise_variance", &soft_demapper::noise_variance);
}

static void bind_bursts(py::module_ &module)
{
    block_class<burst_transmitter>(module, "burst_transmitter", "Sends each PDU as a coded burst.")
        .def(py::init([](const py::object &code, const std::string &modulation,
                         int samples_per_symbol, int padding, int format) {
                 auto block = burst_transmitter::make(description_of(code), modulation,
                                                      samples_per_symbol, padding);
                 block->set_format(format);
                 return block;
             }),
             "code"_a, "modulation"_a = "qpsk", "samples_per_symbol"_a = 2, "padding"_a = 200,
             "format"_a = 2)
        .def("set_code", set_code<burst_transmitter>, "code"_a)
        .def("set_modulation", &burst_transmitter::set_modulation, "modulation"_a)
        .def("bursts", &burst_transmitter::bursts)
        .def("dropped", &burst_transmitter::dropped);

    block_class<burst_receiver>(module, "burst_receiver", "Finds and decodes bursts.")
        .def(py::init([](const py::object &code, int samples_per_symbol, double sample_rate) {
                 return burst_receiver::make(description_of(code), samples_per_symbol, sample_rate);
             }),
             "code"_a, "samples_per_symbol"_a = 2, "sample_rate"_a = 1e6)
        .def("add_code", set_code<burst_receiver>, "code"_a)
        .def("set_code", set_code<burst_receiver>, "code"_a)
        .def("diagnosis", &burst_receiver::diagnosis, py::call_guard<py::gil_scoped_release>())
        .def("set_sample_rate", &burst_receiver::set_sample_rate, "sample_rate"_a);
}

static const binder registered([](py::module_ &module) {
    bind_mapping(module);
    bind_bursts(module);
    block_class<link_monitor>(module, "link_monitor", "Counts verdicts, and reports on them.")
        .def(py::init(&link_monitor::make), "interval"_a = 1.0, "log"_a = false, "packed"_a = true,
             "window"_a = 3.0)
        .def("verdicts", &link_monitor::verdicts)
        .def("error_rate", &link_monitor::error_rate)
        .def("recent_error_rate", &link_monitor::recent_error_rate)
        .def("iterations", &link_monitor::iterations)
        .def("goodput", &link_monitor::goodput)
        .def("summary", &link_monitor::summary)
        .def("reset", &link_monitor::reset);
});

} // namespace gr::phyfec::python

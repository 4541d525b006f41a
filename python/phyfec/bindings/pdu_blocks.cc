/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "bindings.h"

#include <gnuradio/phyfec/pdu_coders.h>

namespace gr::phyfec::python
{

static const binder registered([](py::module_ &module) {
    block_class<pdu_encoder>(module, "pdu_encoder", "Encodes PDUs of bytes or bits.")
        .def(py::init([](const py::object &code, bool packed) {
                 return pdu_encoder::make(description_of(code), packed);
             }),
             "code"_a, "packed"_a = true)
        .def("set_code", set_code<pdu_encoder>, "code"_a)
        .def("dropped", &pdu_encoder::dropped);

    block_class<pdu_decoder>(module, "pdu_decoder", "Decodes PDUs of soft values.")
        .def(py::init(
                 [](const py::object &code, bool packed, int threads, const std::string &input) {
                     return pdu_decoder::make(description_of(code), packed, threads, input);
                 }),
             "code"_a, "packed"_a = true, "threads"_a = 1, "input"_a = "")
        .def("verdicts", &pdu_decoder::verdicts)
        .def("set_code", set_code<pdu_decoder>, "code"_a)
        .def("dropped", &pdu_decoder::dropped);
});

} // namespace gr::phyfec::python

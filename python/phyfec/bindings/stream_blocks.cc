/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "bindings.h"

#include <gnuradio/phyfec/decoder.h>
#include <gnuradio/phyfec/encoder.h>
#include <gnuradio/phyfec/rate_matcher.h>

namespace gr::phyfec::python
{
namespace
{

template <typename T>
void set_code(T &self, const py::object &code)
{
    self.set_code(description_of(code));
}

const binder registered([](py::module_ &module) {
    block_class<encoder>(module, "encoder", "Encodes a stream of bits, one to a byte.")
        .def(py::init([](const py::object &code, const std::string &frame_tag) {
                 return encoder::make(description_of(code), frame_tag);
             }),
             "code"_a, "frame_tag"_a = "")
        .def("set_code", set_code<encoder>, "code"_a)
        .def("frames", &encoder::frames)
        .def("dropped", &encoder::dropped);

    block_class<decoder>(module, "decoder",
                         "Decodes soft values, with a verdict tag on each frame.")
        .def(py::init([](const py::object &code, const std::string &frame_tag, int threads,
                         bool int8, bool details, bool follow_tags, bool tag_accepted) {
                 return decoder::make(description_of(code), frame_tag, threads, int8, details,
                                      follow_tags, tag_accepted);
             }),
             "code"_a, "frame_tag"_a = "", "threads"_a = 1, "int8"_a = false, "details"_a = false,
             "follow_tags"_a = true, "tag_accepted"_a = true)
        .def("set_code", set_code<decoder>, "code"_a)
        .def("frames", &decoder::frames)
        .def("verdicts", &decoder::verdicts)
        .def("dropped", &decoder::dropped);

    block_class<rate_matcher>(module, "rate_matcher", "Codewords in, the bits to send out.")
        .def(py::init(&rate_matcher::make), "description"_a, "frame_tag"_a = "");
    block_class<rate_dematcher>(module, "rate_dematcher", "Soft values in, soft codewords out.")
        .def(py::init(&rate_dematcher::make), "description"_a, "frame_tag"_a = "");
});

} // namespace
} // namespace gr::phyfec::python

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "bindings.h"

#include <gnuradio/phyfec/decoder.h>
#include <gnuradio/phyfec/encoder.h>
#include <gnuradio/phyfec/error_counter.h>
#include <gnuradio/phyfec/framing.h>
#include <gnuradio/phyfec/rate_matcher.h>
#include <gnuradio/phyfec/soft_decoder.h>

namespace gr::phyfec::python
{
namespace
{

template <typename T>
auto bind_framing(py::module_ &module, const char *name, const char *text)
{
    return block_class<T>(module, name, text)
        .def(py::init([](const py::object &code, const std::string &word) {
                 return T::make(description_of(code), word);
             }),
             "code"_a, "sync_word"_a = "0x1ACFFC1D")
        .def("set_code", set_code<T>, "code"_a);
}

void bind_counter(py::module_ &module)
{
    block_class<error_counter>(module, "error_counter",
                               "Compares the bits sent with those decoded.")
        .def(py::init([](const py::object &code, bool packed) {
                 return error_counter::make(description_of(code), packed);
             }),
             "code"_a, "packed"_a = false)
        .def("set_code", set_code<error_counter>, "code"_a)
        .def("counts",
             [](const error_counter &self) {
                 const phyfec_sim_counts counts = self.counts();
                 return py::dict("frames"_a = counts.frames, "bit_errors"_a = counts.bit_errors,
                                 "block_errors"_a = counts.block_errors,
                                 "undetected"_a = counts.undetected);
             })
        .def("_tally", [](const error_counter &self) { return named_counts(self.counts()); })
        .def("reset", &error_counter::reset);
}

const binder registered([](py::module_ &module) {
    bind_framing<frame_marker>(module, "frame_marker", "Puts a sync word before each frame.");
    bind_framing<frame_sync>(module, "frame_sync", "Finds frames by their sync word.")
        .def("frames", &frame_sync::frames);
    bind_counter(module);
    block_class<encoder>(module, "encoder", "Encodes a stream of bits, one to a byte.")
        .def(py::init([](const py::object &code, const std::string &frame_tag, bool packed,
                         bool packed_coded) {
                 return encoder::make(description_of(code), frame_tag, packed, packed_coded);
             }),
             "code"_a, "frame_tag"_a = "", "packed"_a = false, "packed_coded"_a = false)
        .def("set_code", set_code<encoder>, "code"_a)
        .def("frames", &encoder::frames)
        .def("dropped", &encoder::dropped);

    block_class<decoder>(module, "decoder",
                         "Decodes soft values, with a verdict tag on each frame.")
        .def(py::init([](const py::object &code, const std::string &frame_tag, int threads,
                         bool int8, bool details, bool follow_tags, bool tag_accepted, bool packed,
                         bool packed_coded, const std::string &input) {
                 return decoder::make(description_of(code), frame_tag, threads, int8, details,
                                      follow_tags, tag_accepted, packed, packed_coded, input);
             }),
             "code"_a, "frame_tag"_a = "", "threads"_a = 1, "int8"_a = false, "details"_a = false,
             "follow_tags"_a = true, "tag_accepted"_a = true, "packed"_a = false,
             "packed_coded"_a = false, "input"_a = "")
        .def("set_code", set_code<decoder>, "code"_a)
        .def("frames", &decoder::frames)
        .def("verdicts", &decoder::verdicts)
        .def("dropped", &decoder::dropped);

    block_class<soft_decoder>(module, "soft_decoder", "LLRs in, and a better LLR for each out.")
        .def(py::init([](const py::object &code, const std::string &frame_tag, bool extrinsic) {
                 return soft_decoder::make(description_of(code), frame_tag, extrinsic);
             }),
             "code"_a, "frame_tag"_a = "", "extrinsic"_a = false)
        .def("set_code", set_code<soft_decoder>, "code"_a);

    block_class<rate_matcher>(module, "rate_matcher", "Codewords in, the bits to send out.")
        .def(py::init(&rate_matcher::make), "description"_a, "frame_tag"_a = "")
        .def("set_code", set_code<rate_matcher>, "code"_a);
    block_class<rate_dematcher>(module, "rate_dematcher", "Soft values in, soft codewords out.")
        .def(py::init(&rate_dematcher::make), "description"_a, "frame_tag"_a = "")
        .def("set_code", set_code<rate_dematcher>, "code"_a);
});

} // namespace
} // namespace gr::phyfec::python

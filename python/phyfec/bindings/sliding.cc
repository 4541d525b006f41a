/* SPDX-License-Identifier: GPL-3.0-or-later */
/* SlidingPolar and its two blocks. */
#include "bindings.h"

#include <gnuradio/phyfec/sliding_coders.h>
#include <phyfec/sliding.h>

namespace gr::phyfec::python
{
namespace
{

struct window : shared_code {
    explicit window(const std::string &description)
        : shared_code(description, 1),
          object(own(phyfec_sliding_create(description.c_str(), &error), phyfec_sliding_destroy,
                     error)),
          info(*phyfec_sliding_describe(object.get()))
    {
    }

    /* `encode` writes the word of one frame. */
    template <typename F>
    py::array encode_each(const frame_array &in, size_t bits, F encode)
    {
        auto symbols = in.like<float>(bits);
        float *out = symbols.mutable_data();
        unlocked(lock, [&] {
            for (size_t i = 0; i < in.frames; i++)
                if (encode(i, out + i * bits) != PHYFEC_SUCCESS)
                    raise(error);
        });
        return symbols;
    }

    result empty_result(const frame_array &in, size_t bits) const
    {
        return {in.like<uint8_t>(bits), std::vector<phyfec_result>(in.frames), in.batch,
                info.figures, 1};
    }

    phyfec_error error{};
    const owner<phyfec_sliding> object;
    const phyfec_sliding_info info;
};

uint8_t *payload_of(result &r) { return static_cast<uint8_t *>(r.payload.mutable_data()); }

frame_array shared_frames(const window &self, const py::handle &shared, size_t frames)
{
    frame_array bits = bit_frames(shared, self.info.shared_bits);
    if (bits.frames != frames)
        throw py::value_error("there are shared bits for " + std::to_string(bits.frames) +
                              " frames, not " + std::to_string(frames));
    return bits;
}

py::array encode_first(window &self, const py::object &a, const py::object &shared)
{
    const frame_array in = bit_frames(a, self.info.a_bits);
    const frame_array copy = shared_frames(self, shared, in.frames);
    return self.encode_each(in, self.info.first_bits, [&](size_t i, float *out) {
        return phyfec_sliding_encode_first(self.object.get(), in.bits() + i * in.width,
                                           copy.bits() + i * copy.width, out, &self.error);
    });
}

py::array encode_second(window &self, const py::object &b)
{
    const frame_array in = bit_frames(b, self.info.b_bits);
    return self.encode_each(in, self.info.second_bits, [&](size_t i, float *out) {
        return phyfec_sliding_encode_second(self.object.get(), in.bits() + i * in.width, out,
                                            &self.error);
    });
}

std::pair<result, result> decode_first(window &self, const py::object &soft)
{
    const phyfec_sliding_info &info = self.info;
    const frame_array in = soft_frames(soft, info.first_bits);
    result a = self.empty_result(in, info.a_bits), copy = self.empty_result(in, info.shared_bits);
    uint8_t *a_bits = payload_of(a), *copy_bits = payload_of(copy);
    const phyfec_soft values = in.soft();
    unlocked(self.lock, [&] {
        for (size_t i = 0; i < in.frames; i++)
            phyfec_sliding_decode_first(self.object.get(), phyfec_soft_skip(values, i * in.width),
                                        a_bits + i * info.a_bits, &a.frames[i],
                                        copy_bits + i * info.shared_bits, &copy.frames[i]);
    });
    return {std::move(a), std::move(copy)};
}

py::tuple decode_second(window &self, const py::object &soft, const py::object &copy)
{
    const frame_array in = soft_frames(soft, self.info.second_bits);
    const result *judged = py::isinstance<result>(copy) ? copy.cast<const result *>() : nullptr;
    std::optional<frame_array> shared;
    if (!copy.is_none())
        shared = shared_frames(self, judged ? py::object(judged->payload) : copy, in.frames);
    std::vector<const uint8_t *> copies(in.frames);
    for (size_t i = 0; shared && i < in.frames; i++)
        if (!judged || phyfec_verdict_accepted(judged->frames.at(i).verdict))
            copies[i] = shared->bits() + i * shared->width;

    result b = self.empty_result(in, self.info.b_bits);
    py::array_t<bool> helped(static_cast<py::ssize_t>(in.frames));
    uint8_t *bits = payload_of(b);
    bool *flags = helped.mutable_data();
    const phyfec_soft values = in.soft();
    unlocked(self.lock, [&] {
        for (size_t i = 0; i < in.frames; i++)
            flags[i] = phyfec_sliding_decode_second(
                self.object.get(), phyfec_soft_skip(values, i * in.width), copies[i],
                bits + i * self.info.b_bits, &b.frames[i]);
    });
    return py::make_tuple(std::move(b), in.batch ? py::object(helped) : py::bool_(flags[0]));
}

void bind_window(py::module_ &module)
{
    using W = const window &;
    py::class_<window, shared_code>(
        module, "SlidingPolar",
        "A sliding window across two polar words, such as "
        "'sliding-polar:n=1024,payload=496+496,shared=64'. Every call takes one "
        "frame or an array of frames. As a Code, it takes both words together.")
        .def(py::init([](const py::object &code) {
                 return std::make_unique<window>(description_of(code));
             }),
             "description"_a)
        .def("encode_first", encode_first, "a"_a, "shared"_a,
             "The first word as float32 BPSK symbols, from message A and the first bits of B.")
        .def("encode_second", encode_second, "b"_a, "The second word as float32 BPSK symbols.")
        .def("decode_first", decode_first, "soft"_a, "A Result for A, and one for the copy.")
        .def("decode_second", decode_second, "soft"_a, "copy"_a = py::none(),
             "A Result for B, and whether the copy helped. The copy is a Result from "
             "decode_first, used where it was accepted; or bits; or None.")
        .def_property_readonly("a_bits", [](W self) { return self.info.a_bits; })
        .def_property_readonly("b_bits", [](W self) { return self.info.b_bits; })
        .def_property_readonly("shared_bits", [](W self) { return self.info.shared_bits; })
        .def_property_readonly("first_bits", [](W self) { return self.info.first_bits; })
        .def_property_readonly("second_bits", [](W self) { return self.info.second_bits; })
        .def(py::pickle([](W self) { return self.description(); },
                        [](const std::string &text) { return std::make_unique<window>(text); }))
        .def("__repr__",
             [](W self) { return py::str("SlidingPolar({!r})").format(self.info.description); });
}

const binder registered([](py::module_ &module) {
    bind_window(module);

    block_class<sliding_encoder>(module, "sliding_encoder", "Sends the words of a sliding window.")
        .def(py::init([](const py::object &code, const std::string &words, bool packed) {
                 return sliding_encoder::make(description_of(code), words, packed);
             }),
             "code"_a, "words"_a = "both", "packed"_a = true)
        .def("set_code", set_code<sliding_encoder>, "code"_a)
        .def("dropped", &sliding_encoder::dropped);

    block_class<sliding_decoder>(module, "sliding_decoder",
                                 "Decodes the words of a sliding window.")
        .def(py::init([](const py::object &code, bool packed, int wait) {
                 return sliding_decoder::make(description_of(code), packed, wait);
             }),
             "code"_a, "packed"_a = true, "wait"_a = 16)
        .def("verdicts", &sliding_decoder::verdicts)
        .def("helped", &sliding_decoder::helped)
        .def("set_code", set_code<sliding_decoder>, "code"_a)
        .def("dropped", &sliding_decoder::dropped);
});

} // namespace
} // namespace gr::phyfec::python

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "bindings.h"

#include <phyfec/conv.h>

namespace gr::phyfec::python
{
namespace
{

struct conv_siso {
    explicit conv_siso(const py::object &code)
        : object(own(phyfec_conv_siso_create(description_of(code).c_str(), &error),
                     phyfec_conv_siso_destroy, error)),
          input_bits(phyfec_conv_siso_input_bits(object.get())),
          coded_bits(phyfec_conv_siso_coded_bits(object.get()))
    {
    }

    py::array decode(const py::object &soft)
    {
        const frame_array in = soft_frames(soft, coded_bits);
        auto llrs = in.like<float>(input_bits);
        float *out = llrs.mutable_data();
        const phyfec_soft values = in.soft();
        unlocked(lock, [&] { phyfec_conv_siso_decode(object.get(), values, in.frames, out); });
        return llrs;
    }

    phyfec_error error{};
    const owner<phyfec_conv_siso> object;
    const size_t input_bits, coded_bits;
    std::mutex lock;
};

const binder registered([](py::module_ &module) {
    py::class_<conv_siso>(module, "ConvSiso",
                          "The soft-output decoder of a tbcc code, by the method of its key siso.")
        .def(py::init<const py::object &>(), "code"_a)
        .def_readonly("input_bits", &conv_siso::input_bits, "The payload and then any CRC.")
        .def_readonly("coded_bits", &conv_siso::coded_bits)
        .def("decode", &conv_siso::decode, "soft"_a,
             "Turns soft values of shape (coded_bits,) or (frames, coded_bits) into a float32 LLR "
             "for each input bit, positive for 1 and at the input's scale.");
});

} // namespace
} // namespace gr::phyfec::python

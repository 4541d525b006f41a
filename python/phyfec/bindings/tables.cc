/* SPDX-License-Identifier: GPL-3.0-or-later */
/* RateMatcher, and the tables of families and rate matchers. */
#include "bindings.h"

#include <phyfec/rate_matcher.h>

namespace gr::phyfec::python
{
namespace
{

struct matcher {
    explicit matcher(const std::string &text)
        : description(text), object(own(phyfec_rate_matcher_create(text.c_str(), &error),
                                        phyfec_rate_matcher_destroy, error)),
          codeword_bits(phyfec_rate_matcher_codeword_bits(object.get())),
          sent_bits(phyfec_rate_matcher_sent_bits(object.get()))
    {
    }

    py::array match(const py::object &codeword) const
    {
        const frame_array in = bit_frames(codeword, codeword_bits);
        if (std::any_of(in.bits(), in.bits() + in.frames * in.width,
                        [](uint8_t b) { return b > 1; }))
            throw py::value_error("bits must be the numbers 0 and 1");
        auto sent = in.like<uint8_t>(sent_bits);
        for (size_t i = 0; i < in.frames; i++)
            phyfec_rate_match(object.get(), in.bits() + i * codeword_bits,
                              sent.mutable_data() + i * sent_bits);
        return sent;
    }

    py::array dematch(const py::object &soft) const
    {
        const frame_array in = soft_frames(soft, sent_bits);
        auto codeword = in.like<float>(codeword_bits);
        for (size_t i = 0; i < in.frames; i++)
            phyfec_rate_dematch(object.get(), phyfec_soft_skip(in.soft(), i * sent_bits),
                                codeword.mutable_data() + i * codeword_bits);
        return codeword;
    }

    phyfec_error error{};
    const std::string description;
    const owner<phyfec_rate_matcher> object;
    const size_t codeword_bits, sent_bits;
};

void bind_matcher(py::module_ &module)
{
    py::class_<matcher>(module, "RateMatcher", "A rate matcher, such as 'lte-conv:k=40,e=120'.")
        .def(py::init<const std::string &>(), "description"_a)
        .def_readonly("description", &matcher::description)
        .def_readonly("codeword_bits", &matcher::codeword_bits)
        .def_readonly("sent_bits", &matcher::sent_bits)
        .def("match", &matcher::match, "codeword"_a)
        .def("dematch", &matcher::dematch, "soft"_a)
        .def(py::pickle([](const matcher &self) { return self.description; },
                        [](const std::string &text) { return std::make_unique<matcher>(text); }));
}

py::list table(bool matchers)
{
    static const char *const types[] = {"integer", "octal", "real", "choice", "text", "file"};
    const auto family_at = matchers ? phyfec_rate_matcher_kind_at : phyfec_family_at;
    py::list families;
    for (size_t f = 0; const phyfec_family *family = family_at(f); f++) {
        py::list keys;
        for (size_t k = 0; const phyfec_key *key = phyfec_family_key(family, k); k++)
            keys.append(py::make_tuple(key->name, key->label, types[key->type], key->min, key->max,
                                       key->choices, key->fallback, key->example, key->required,
                                       key->receiver, key->list, key->help));
        families.append(py::make_tuple(family->name, family->title, family->help, keys));
    }
    return families;
}

const binder registered([](py::module_ &module) {
    bind_matcher(module);
    module.def("_table", table);
    module.def("version", phyfec_version, "The library's version.");
});

} // namespace
} // namespace gr::phyfec::python

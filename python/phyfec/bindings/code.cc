/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Code, RateMatcher and the family table. */
#include "bindings.h"

#include <phyfec/rate_matcher.h>

namespace gr::phyfec::python
{
namespace
{

struct shared_code : code {
    using code::code;
    std::mutex lock;
};

py::array encode(shared_code &self, const py::object &bits, uint64_t first_id)
{
    const frame_array in = bit_frames(bits, self.payload_bits());
    auto coded = in.like<uint8_t>(self.coded_bits());
    uint8_t *out = coded.mutable_data();
    unlocked(self.lock, [&] {
        self.reset(first_id);
        self.encode(in.bits(), in.frames, out);
    });
    return coded;
}

result decode(shared_code &self, const py::object &soft, uint64_t first_id)
{
    const frame_array in = soft_frames(soft, self.coded_bits());
    result out{in.like<uint8_t>(self.payload_bits()), std::vector<phyfec_result>(in.frames),
               in.batch, self.info().figures, self.info().segments};
    auto *payload = static_cast<uint8_t *>(out.payload.mutable_data());
    const phyfec_soft values = in.soft();
    unlocked(self.lock, [&] {
        self.reset(first_id);
        self.decode(values, in.frames, payload, out.frames.data());
    });
    return out;
}

py::dict details(const shared_code &self)
{
    py::dict all;
    for (size_t i = 0; i < self.info().detail_count; i++) {
        const phyfec_detail &detail = self.info().details[i];
        all[detail.name] = py::bytes(detail.value).attr("decode")("utf-8", "replace");
    }
    return all;
}

std::vector<const char *> figure_names(unsigned figures)
{
    std::vector<const char *> names;
    for (unsigned f = 0; f < PHYFEC_FIGURE_COUNT; f++)
        if (figures >> f & 1)
            names.push_back(phyfec_figure_name(static_cast<phyfec_figure>(f)));
    return names;
}

std::vector<size_t> taken_as_zero(const shared_code &self)
{
    std::vector<size_t> places;
    for (size_t i = 0; self.info().taken_as_zero && i < self.payload_bits(); i++)
        if (self.info().taken_as_zero[i])
            places.push_back(i);
    return places;
}

void bind_code(py::module_ &module)
{
    using C = const shared_code &;
    py::class_<shared_code>(module, "Code",
                            "A code made from a description, such as 'wifi-ldpc:n=648,rate=1/2'.")
        .def(py::init([](const py::object &description, int threads) {
                 return std::make_unique<shared_code>(description_of(description), threads);
             }),
             "description"_a, "threads"_a = 1)
        .def("encode", encode, "bits"_a, "first_id"_a = 0,
             "Encodes bits of shape (payload_bits,) or (frames, payload_bits).")
        .def("decode", decode, "soft"_a, "first_id"_a = 0,
             "Decodes soft values, positive for 1, of shape (coded_bits,) or (frames, coded_bits).")
        .def_property_readonly("payload_bits", [](C self) { return self.payload_bits(); })
        .def_property_readonly("coded_bits", [](C self) { return self.coded_bits(); })
        .def_property_readonly("description", [](C self) { return self.description(); })
        .def_property_readonly("family", [](C self) { return self.info().family->name; })
        .def_property_readonly("isa", [](C self) { return phyfec_isa_name(self.info().isa); })
        .def_property_readonly("memory_bytes", [](C self) { return self.info().memory_bytes; })
        .def_property_readonly("details", details)
        .def_property_readonly("taken_as_zero", taken_as_zero,
                               "The places of the payload bits that the decoder assumes to be 0.")
        .def_property_readonly("figures", [](C self) { return figure_names(self.info().figures); })
        .def_property_readonly("segment_bits",
                               [](C self) {
                                   const size_t *bits = self.info().segment_bits;
                                   return std::vector<size_t>(bits, bits + self.info().segments);
                               })
        .def("__str__", [](C self) { return self.description(); })
        .def("__repr__", [](C self) { return py::str("Code({!r})").format(self.description()); })
        .def(py::pickle(
            [](C self) { return self.description(); },
            [](const std::string &text) { return std::make_unique<shared_code>(text); }));
}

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
        .def("dematch", &matcher::dematch, "soft"_a);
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
    bind_code(module);
    bind_matcher(module);
    module.def("_table", table);
    module.def("version", phyfec_version, "The library's version.");
});

} // namespace

std::string description_of(const py::handle &code)
{
    if (py::isinstance<shared_code>(code))
        return code.cast<const shared_code &>().description();
    if (!py::isinstance<py::str>(code))
        throw py::type_error(
            py::str("expected a phyfec.Code or a description, not {!r}").format(code));
    return py::bytes(code.attr("encode")("utf-8", "surrogateescape"));
}

} // namespace gr::phyfec::python

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "bindings.h"

#include <gnuradio/phyfec/guard.h>
#include <phyfec/design.h>

namespace gr::phyfec::python
{
namespace
{

/* The command `phyfec design` is the public face of this. */
class design_search
{
public:
    design_search(const std::string &code, uint64_t seed) : d_design(create(code, seed)) {}

    /* (n, k, z, trials, [(weight, shifts, positions) of the lightest `count` words]) */
    py::tuple search(size_t trials, size_t count)
    {
        const phyfec_design_words found =
            unlocked(d_lock, [&] { return *phyfec_design_search(d_design.get(), trials); });
        py::list words;
        for (size_t i = 0; i < std::min(count, found.word_count); i++) {
            const phyfec_design_word &word = found.words[i];
            words.append(py::make_tuple(word.weight, word.shifts,
                                        std::vector(word.positions, word.positions + word.ones)));
        }
        return py::make_tuple(found.n, found.k, found.z, found.trials, words);
    }

    void observe(const std::vector<uint16_t> &positions)
    {
        unlocked(d_lock, [&] {
            phyfec_error error;
            if (phyfec_design_observe(d_design.get(), positions.data(), positions.size(), &error))
                raise(error);
        });
    }

    std::pair<size_t, std::vector<uint16_t>> choose(size_t least)
    {
        return unlocked(d_lock, [&] {
            phyfec_error error;
            const phyfec_design_guard *guard = phyfec_design_choose(d_design.get(), least, &error);
            if (!guard)
                raise(error);
            return std::pair(guard->cover,
                             std::vector(guard->positions, guard->positions + guard->count));
        });
    }

private:
    static owner<phyfec_design> create(const std::string &code, uint64_t seed)
    {
        phyfec_error error;
        return own(phyfec_design_create(code.c_str(), seed, &error), phyfec_design_destroy, error);
    }

    owner<phyfec_design> d_design;
    std::mutex d_lock;
};

const binder registered([](py::module_ &module) {
    py::class_<design_search>(module, "_Design")
        .def(py::init([](const py::object &code, uint64_t seed) {
            return std::make_unique<design_search>(description_of(code), seed);
        }))
        .def("search", &design_search::search)
        .def("observe", &design_search::observe)
        .def("choose", &design_search::choose)
        .attr("max_words") = PHYFEC_DESIGN_MAX_WORDS;

    block_class<guard_inserter>(module, "guard_inserter", "Payloads in, information words out.")
        .def(py::init([](const py::object &code, const std::string &frame_tag) {
                 return guard_inserter::make(description_of(code), frame_tag);
             }),
             "code"_a, "frame_tag"_a = "")
        .def("set_code", set_code<guard_inserter>, "code"_a);

    block_class<false_detection_checker>(module, "false_detection_checker",
                                         "Any decoder's hard words in, payloads and verdicts out.")
        .def(py::init([](const py::object &code, bool codewords, const std::string &frame_tag) {
                 return false_detection_checker::make(description_of(code), codewords, frame_tag);
             }),
             "code"_a, "codewords"_a = true, "frame_tag"_a = "")
        .def("set_code", set_code<false_detection_checker>, "code"_a)
        .def("verdicts", &false_detection_checker::verdicts);
});

} // namespace
} // namespace gr::phyfec::python

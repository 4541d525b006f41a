/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "bindings.h"

namespace gr::phyfec::python
{
namespace
{

/* A plain value for one frame, an array for a batch. */
template <typename T, typename F>
py::object per_frame(const result &self, F value)
{
    if (!self.batch)
        return py::cast(static_cast<T>(value(self.frames[0])));
    py::array_t<T> all(static_cast<py::ssize_t>(self.frames.size()));
    std::transform(self.frames.begin(), self.frames.end(), all.mutable_data(), value);
    return all;
}

py::tuple verdict_names()
{
    py::list names;
    for (int v = 0; v < PHYFEC_VERDICT_COUNT; v++)
        names.append(phyfec_verdict_name(static_cast<phyfec_verdict>(v)));
    return names;
}

py::object name_verdicts(const py::object &numbers) { return py::array(verdict_names())[numbers]; }

py::object verdicts(const result &self)
{
    if (!self.batch)
        return py::str(phyfec_verdict_name(self.frames[0].verdict));
    return name_verdicts(per_frame<int>(self, [](const phyfec_result &r) { return r.verdict; }));
}

py::object segment_verdicts(const result &self)
{
    auto numbers = frame_array{{}, self.frames.size(), 0, self.batch}.like<uint8_t>(self.segments);
    uint8_t *out = numbers.mutable_data();
    for (const phyfec_result &r : self.frames)
        for (size_t s = 0; s < self.segments; s++)
            *out++ = self.segments > 1 ? r.segment_verdict[s] : uint8_t(r.verdict);
    return name_verdicts(numbers);
}

py::object figure_values(const result &self, phyfec_figure figure)
{
    const auto value = [&](const phyfec_result &r) { return phyfec_result_figure(&r, figure); };
    if (!(self.figures >> figure & 1))
        return py::none();
    return phyfec_figure_is_integer(figure) ? per_frame<int>(self, value)
                                            : per_frame<float>(self, value);
}

py::object finding_values(const result &self, size_t finding)
{
    const size_t width = phyfec_finding_count();
    return per_frame<float>(self, [&](const phyfec_result &r) {
        return self.findings.empty()
                   ? 0
                   : self.findings.at(size_t(&r - self.frames.data()) * width + finding);
    });
}

} // namespace

py::tuple result_state(const result &self)
{
    return py::make_tuple(self.payload, to_bytes(self.frames.data(), self.frames.size()),
                          self.batch, self.figures, self.segments, phyfec_finding_count(),
                          to_bytes(self.findings.data(), self.findings.size()), self.soft);
}

result result_from_state(const py::tuple &state)
{
    result out{state[0].cast<py::array>(), from_bytes<phyfec_result>(state[1]),
               state[2].cast<bool>(), state[3].cast<unsigned>(), state[4].cast<size_t>()};
    if (out.segments > PHYFEC_MAX_SEGMENTS || (!out.batch && out.frames.size() != 1))
        throw py::value_error("the pickled result is damaged");
    const std::vector<float> held = from_bytes<float>(state[6]);
    const size_t theirs = state[5].cast<size_t>(), ours = phyfec_finding_count();
    out.findings.resize(held.empty() ? 0 : out.frames.size() * ours);
    for (size_t i = 0; i < out.findings.size(); i++)
        out.findings[i] = i % ours < theirs ? held.at(i / ours * theirs + i % ours) : 0;
    if (state.size() > 7)
        out.soft = state[7];
    return out;
}

void bind_result(py::module_ &module)
{
    py::class_<result> results(module, "Result",
                               "The payload, and for each frame the verdict and the decoder's "
                               "figures. A figure that the code does not report is None.");
    results.def_readonly("payload", &result::payload)
        .def_readonly("soft", &result::soft, "With soft_output, an LLR for each coded bit.")
        .def_property_readonly("verdict", verdicts)
        .def_property_readonly("segment_verdicts", segment_verdicts)
        .def_property_readonly("accepted",
                               [](const result &self) {
                                   return per_frame<bool>(self, [](const phyfec_result &r) {
                                       return phyfec_verdict_accepted(r.verdict);
                                   });
                               })
        .def(py::pickle(&result_state, &result_from_state))
        .def("__repr__", [](const result &self) {
            return py::str("Result(verdict={!r}, payload={!r})")
                .format(verdicts(self), self.payload);
        });
    for (int f = 0; f < PHYFEC_FIGURE_COUNT; f++) {
        const auto figure = static_cast<phyfec_figure>(f);
        results.def_property_readonly(phyfec_figure_name(figure), [figure](const result &self) {
            return figure_values(self, figure);
        });
    }
    for (size_t f = 0; f < phyfec_finding_count(); f++)
        results.def_property_readonly(phyfec_finding_name(f),
                                      [f](const result &self) { return finding_values(self, f); });
    module.attr("VERDICTS") = verdict_names();
}

} // namespace gr::phyfec::python

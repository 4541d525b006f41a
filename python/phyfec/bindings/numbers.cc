/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "bindings.h"

#include <phyfec/numbers.h>

namespace gr::phyfec::python
{
namespace
{

class number_reader
{
public:
    number_reader(int kind, size_t frame)
    {
        phyfec_error error;
        d_reader = own(phyfec_numbers_create(static_cast<phyfec_numbers_kind>(kind), frame, keep,
                                             this, &error),
                       phyfec_numbers_destroy, error);
    }

    /* The values, each one's line, and what went wrong after them or "". */
    py::tuple push(const std::string &bytes)
    {
        phyfec_error error{};
        d_values.clear();
        d_lines.clear();
        phyfec_numbers_push(d_reader.get(), bytes.data(), bytes.size(), &error);
        const auto count = static_cast<py::ssize_t>(d_values.size());
        return py::make_tuple(py::array_t<double>(count, d_values.data()),
                              py::array_t<uint32_t>(count, d_lines.data()), error.message);
    }

private:
    static void keep(void *user, uint32_t line, const double *values, size_t count)
    {
        auto *self = static_cast<number_reader *>(user);
        self->d_values.insert(self->d_values.end(), values, values + count);
        self->d_lines.insert(self->d_lines.end(), count, line);
    }

    owner<phyfec_numbers> d_reader{nullptr, nullptr};
    std::vector<double> d_values;
    std::vector<uint32_t> d_lines;
};

const binder registered([](py::module_ &module) {
    py::class_<number_reader>(module, "_Numbers")
        .def(py::init<int, size_t>())
        .def("push", &number_reader::push);
});

} // namespace
} // namespace gr::phyfec::python

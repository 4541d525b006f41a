/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The module, and the arrays that its functions take. */
#include "bindings.h"

namespace gr::phyfec::python
{

static std::vector<void (*)(py::module_ &)> &binders()
{
    static std::vector<void (*)(py::module_ &)> all;
    return all;
}

binder::binder(void (*bind)(py::module_ &)) { binders().push_back(bind); }

template <typename T>
static py::array contiguous(const py::array &array)
{
    constexpr int aligned = py::detail::npy_api::NPY_ARRAY_ALIGNED_;
    if (array.flags() & aligned && py::array_t<T, py::array::c_style>::check_(array))
        return array;
    return py::array_t<T, py::array::c_style | py::array::forcecast | aligned>(array);
}

static frame_array as_frames(const py::handle &values, size_t width, const char *what)
{
    const py::array array(py::reinterpret_borrow<py::object>(values));
    const py::ssize_t last = array.ndim() - 1;
    if (last < 0 || last > 1 || (width && size_t(array.shape(last)) != width)) {
        const std::string size = width ? std::to_string(width) : "n";
        throw py::value_error(py::str("{} must have shape ({},) or (frames, {}), not {}")
                                  .format(what, size, size, array.attr("shape")));
    }
    return {array, last ? size_t(array.shape(0)) : 1, size_t(array.shape(last)), last == 1};
}

frame_array bit_frames(const py::handle &bits, size_t width)
{
    frame_array in = as_frames(bits, width, "bits");
    const char kind = in.array.dtype().kind();
    /* A cast would turn 256 or 0.5 into a valid bit. */
    if (!(kind == 'b' || (kind == 'u' && in.array.itemsize() == 1))) {
        const bool numbers = kind == 'u' || kind == 'i' || kind == 'f';
        if (!numbers ||
            !(in.array.attr("__eq__")(0) | in.array.attr("__eq__")(1)).attr("all")().cast<bool>())
            throw py::value_error("bits must be the numbers 0 and 1");
    }
    in.array = contiguous<uint8_t>(in.array);
    return in;
}

frame_array soft_frames(const py::handle &soft, size_t width)
{
    frame_array in = as_frames(soft, width, "soft values");
    const char kind = in.array.dtype().kind();
    if (kind != 'f' && kind != 'i')
        throw py::value_error(py::str("soft values must be float32, float64 or int8, not {}; "
                                      "for hard bits pass 2.0 * bits - 1")
                                  .format(in.array.dtype()));
    if (in.array.itemsize() == 1) {
        in.array = contiguous<int8_t>(in.array);
    } else if (kind == 'i' || in.array.itemsize() <= 4) {
        in.array = contiguous<float>(in.array);
    } else {
        const py::array wide = contiguous<double>(in.array);
        auto narrow = in.like<float>(in.width);
        for (size_t at = 0; at < in.frames * in.width; at += in.width)
            phyfec_soft_from_float64(static_cast<const double *>(wide.data()) + at, in.width,
                                     narrow.mutable_data() + at);
        in.array = narrow;
    }
    return in;
}

/* Left to itself, pickle's protocols 0 and 1 would abort the interpreter on any class here. */
static void make_pickling_safe(const py::module_ &module)
{
    for (const auto &[name, type] : module.attr("__dict__").cast<py::dict>())
        if (py::isinstance<py::type>(type))
            type.attr("__reduce_ex__") = py::cpp_function(
                [](const py::object &self, int) {
                    return py::module_::import("builtins")
                        .attr("object")
                        .attr("__reduce_ex__")(self, 2);
                },
                py::is_method(type));
}

} // namespace gr::phyfec::python

PYBIND11_MODULE(phyfec_python, module)
{
    /* Their classes are the bases of ours. */
    py::module_::import("gnuradio.gr");
    py::module_::import("gnuradio.fec");
    gr::phyfec::python::bind_result(module);
    gr::phyfec::python::bind_code(module);
    for (const auto bind : gr::phyfec::python::binders())
        bind(module);
    gr::phyfec::python::make_pickling_safe(module);
}

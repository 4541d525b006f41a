/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the binding files share. Each file registers itself with a static `binder`. */
#ifndef PHYFEC_BINDINGS_H
#define PHYFEC_BINDINGS_H

#include <gnuradio/phyfec/code.h>
#include <phyfec/sim.h>
#include <phyfec/soft_output.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <mutex>
#include <vector>

namespace py = pybind11;
using namespace pybind11::literals;

namespace gr
{
class basic_block;
class block;
} // namespace gr

namespace gr::phyfec::python
{

struct binder {
    explicit binder(void (*bind)(py::module_ &));
};

/* The Python class of a block. The file must include the block's header. */
template <typename T>
using block_class = py::class_<T, gr::block, gr::basic_block, std::shared_ptr<T>>;

/* phyfec.Code. Making one may take long, and Ctrl-C interrupts it. */
struct shared_code : code {
    shared_code(const std::string &description, int threads);
    const int threads;
    std::mutex lock;
    const void *stream = nullptr;                    /* the call that decoded last */
    std::shared_ptr<phyfec_soft_output> soft_output; /* made when first asked for */
};

/* The description of a phyfec.Code, or a string as it is. Blocks make their own objects. */
std::string description_of(const py::handle &code);

/* A block's method. It lets go of the GIL, as it may wait for the block's thread. */
template <typename T>
void set_code(T &self, const py::object &code)
{
    const std::string description = description_of(code);
    const py::gil_scoped_release released;
    self.set_code(description);
}

/* The members of phyfec_sim_counts by name, with each verdict under its own. */
py::dict named_counts(const phyfec_sim_counts &counts);

/* Runs `work` without the GIL, one thread at a time for each `lock`. */
template <typename F>
auto unlocked(std::mutex &lock, F work)
{
    const py::gil_scoped_release released;
    const std::lock_guard guard(lock);
    return work();
}

/* A contiguous array of shape (width,) or (frames, width). A `width` of 0 allows any. */
struct frame_array {
    py::array array;
    size_t frames, width;
    bool batch;

    /* An array with as many frames, of another width. */
    template <typename T>
    py::array_t<T> like(size_t other) const
    {
        return py::array_t<T>(batch ? std::vector<size_t>{frames, other}
                                    : std::vector<size_t>{other});
    }
    const uint8_t *bits() const { return static_cast<const uint8_t *>(array.data()); }
    phyfec_soft soft() const
    {
        return {array.data(), array.itemsize() == 1 ? PHYFEC_SOFT_INT8 : PHYFEC_SOFT_FLOAT32};
    }
};

/* Each raises ValueError for a wrong shape or kind of number. Bits come back as uint8 (the C
 * library checks that they are 0 or 1), soft values as float32 or int8. */
frame_array bit_frames(const py::handle &bits, size_t width);
frame_array soft_frames(const py::handle &soft, size_t width);

/* phyfec.Result: the payload and what the decoder said of each frame. */
struct result {
    py::array payload;
    std::vector<phyfec_result> frames;
    bool batch;
    unsigned figures;
    size_t segments;
    std::vector<float> findings{}; /* for each frame; or empty, where all are 0 */
    py::object soft = py::none();
};

/* For pickling. The frames' structs are frozen, so their bytes serve. */
py::tuple result_state(const result &self);
result result_from_state(const py::tuple &state);

template <typename T>
py::bytes to_bytes(const T *values, size_t count = 1)
{
    return {reinterpret_cast<const char *>(values), count * sizeof(T)};
}

template <typename T>
std::vector<T> from_bytes(const py::handle &bytes)
{
    const auto text = bytes.cast<std::string>();
    std::vector<T> values(text.size() / sizeof(T));
    std::copy_n(text.data(), values.size() * sizeof(T), reinterpret_cast<char *>(values.data()));
    return values;
}

/* These run before the binders, whose classes may derive from theirs. */
void bind_result(py::module_ &module);
void bind_code(py::module_ &module);

} // namespace gr::phyfec::python
#endif

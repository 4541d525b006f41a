/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_CODE_H
#define GNURADIO_PHYFEC_CODE_H

#include <gnuradio/phyfec/api.h>
#include <phyfec/code.h>

#include <memory>
#include <string>
#include <vector>

namespace gr::phyfec
{

/* Throws a failure of the C library: std::runtime_error when resources ran out, else
 * std::invalid_argument, which Python sees as ValueError. */
[[noreturn]] GR_PHYFEC_API void raise(const phyfec_error &error);

/* Owns an object of the C library. */
template <typename T>
using owner = std::unique_ptr<T, void (*)(T *)>;

/* Takes what a create call returned, or throws the error that it left. */
template <typename T>
owner<T> own(T *object, void (*destroy)(T *), const phyfec_error &error)
{
    if (!object)
        raise(error);
    return owner<T>(object, destroy);
}

/* A phyfec_code that throws where the C calls fail. It serves one thread at a time. */
class GR_PHYFEC_API code
{
public:
    /* With `threads` above 1, the frames of one decode call are shared among them. */
    explicit code(const std::string &description, int threads = 1);

    const phyfec_code_info &info() const { return *phyfec_code_describe(get()); }
    std::string description() const { return info().description; }
    size_t payload_bits() const { return info().payload_bits; }
    size_t coded_bits() const { return info().coded_bits; }
    phyfec_code *get() const { return d_code.get(); }

    void encode(const uint8_t *payload, size_t frames, uint8_t *coded);
    void decode(phyfec_soft soft, size_t frames, uint8_t *payload, phyfec_result *results);
    void reset(uint64_t first_id) { phyfec_code_reset(get(), first_id); }
    void number(const std::vector<uint32_t> &ids);
    void expect(const std::vector<uint32_t> &asked = {});

private:
    owner<phyfec_code> d_code;
};

} // namespace gr::phyfec
#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_SOFT_INPUT_H
#define GNURADIO_PHYFEC_SOFT_INPUT_H

#include <phyfec/soft.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>
#include <vector>

namespace gr::phyfec
{

/* Turns a decoder's input into the library's soft values. The forms are named as in `phyfec decode
 * --input`. Packed bits must be unpacked first. */
class soft_input
{
public:
    enum form { float32, int8, int16, uint8, bits, packed };

    static form named(const std::string &name)
    {
        static const std::array names{"float32", "int8", "int16", "uint8", "bits", "packed"};
        const auto found = std::find(names.begin(), names.end(), name);
        if (found == names.end())
            throw std::invalid_argument("input=" + name +
                                        " is not one of float32, int8, int16, uint8, bits, packed");
        return form(found - names.begin());
    }

    static int item_size(form f) { return f == float32 ? 4 : f == int16 ? 2 : 1; }

    /* The result lasts until the next call. A byte that is no bit says nothing. */
    phyfec_soft read(form f, const void *in, size_t count)
    {
        if (f == float32 || f == int8)
            return {in, f == int8 ? PHYFEC_SOFT_INT8 : PHYFEC_SOFT_FLOAT32};
        if (f == int16) {
            d_floats.assign(static_cast<const int16_t *>(in),
                            static_cast<const int16_t *>(in) + count);
            return phyfec_soft_float32(d_floats.data());
        }
        const auto *bytes = static_cast<const uint8_t *>(in);
        d_bytes.resize(count);
        std::transform(bytes, bytes + count, d_bytes.begin(), [f](int byte) {
            return static_cast<int8_t>(f == uint8 ? byte - 128 : byte > 1 ? 0 : 2 * byte - 1);
        });
        return phyfec_soft_int8(d_bytes.data());
    }

private:
    std::vector<int8_t> d_bytes;
    std::vector<float> d_floats;
};

} // namespace gr::phyfec
#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Bytes and their bits, the most significant first. */
#ifndef GNURADIO_PHYFEC_PACKING_H
#define GNURADIO_PHYFEC_PACKING_H

#include <cstddef>
#include <cstdint>

namespace gr::phyfec
{

inline void unpack_bytes(const void *bytes, size_t count, void *bits)
{
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < 8; k++)
            static_cast<uint8_t *>(bits)[8 * i + k] =
                static_cast<const uint8_t *>(bytes)[i] >> (7 - k) & 1;
}

inline void pack_bytes(const void *bits, size_t count, void *bytes)
{
    for (size_t i = 0; i < count; i++) {
        unsigned byte = 0;
        for (size_t k = 0; k < 8; k++)
            byte = 2 * byte + static_cast<const uint8_t *>(bits)[8 * i + k];
        static_cast<uint8_t *>(bytes)[i] = static_cast<uint8_t>(byte);
    }
}

} // namespace gr::phyfec
#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The end of a packet that is not whole frames, for gr-fec's async blocks. They work a packet's
 * length out from the code's rate, so the end must have that very rate. Wi-Fi's codes are shortened
 * and punctured for it, over the whole packet, as in 802.11n. Other codes cannot be: there the bits
 * after the last whole frame are only repeated. */
#ifndef GNURADIO_PHYFEC_PACKET_CODER_H
#define GNURADIO_PHYFEC_PACKET_CODER_H

#include <gnuradio/phyfec/code.h>
#include <phyfec/splitter.h>

namespace gr::phyfec
{

class packet_coder
{
public:
    /* `used` must outlive it. */
    explicit packet_coder(code &used);

    /* Whether the end has the code's protection. */
    bool protects_the_end() const { return d_splitter != nullptr; }

    /* For so many payload bits. The last few may only fill a byte. */
    size_t coded_bits(size_t bits) const { return (used_bits(bits) + 7) / 8 * 8; }
    size_t used_bits(size_t bits) const;

    /* Whether a decoder's block may work out that size from the packet, as it rounds or truncates.
     */
    bool is_announced_as(size_t bits, size_t announced) const;

    void encode(const uint8_t *payload, size_t bits, uint8_t *coded);

    /* Returns the most iterations. */
    int decode(const float *soft, size_t bits, uint8_t *payload);

private:
    /* Calls `move(in the split, in the packet, count)` for the part of each block that is sent. */
    template <typename F>
    void each_block(const phyfec_split &split, F move) const;

    code &d_code;
    owner<phyfec_splitter> d_splitter{nullptr, nullptr};
};

} // namespace gr::phyfec
#endif

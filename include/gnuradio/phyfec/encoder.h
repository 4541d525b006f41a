/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_ENCODER_H
#define GNURADIO_PHYFEC_ENCODER_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>

namespace gr::phyfec
{

/* Encodes a stream of bits, one to a byte, or with `packed` of bytes. `packed_coded` packs the
 * output. Tags move to the first item of their frame, and zeros fill the stream's last frame.
 *
 * With a `frame_tag`, items before the first such tag are skipped and each one starts a frame. If
 * its key has "len" in it, it gives the length of a packet, which may be any. A message on the port
 * "code" changes the code between frames; the first frame of the new code carries its description
 * in a "phyfec_code" tag. */
class GR_PHYFEC_API encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<encoder>;
    static sptr make(const std::string &code, const std::string &frame_tag = "",
                     bool packed = false, bool packed_coded = false);

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;

    /* Frames sent, and input items that belonged to no whole frame. */
    virtual uint64_t frames() const = 0;
    virtual uint64_t dropped() const = 0;
};

} // namespace gr::phyfec
#endif

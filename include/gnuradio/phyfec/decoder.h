/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_DECODER_H
#define GNURADIO_PHYFEC_DECODER_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>

#include <map>

namespace gr::phyfec
{

/* Decodes a stream of soft values (floats, or int8 with `int8`) to bits, one to a byte, or with
 * `packed` to bytes. With `packed_coded` it takes bytes of hard bits instead; `input` names any
 * form, as for `phyfec decode --input`. Every frame comes out, with a "verdict" tag on its first
 * item; `details` adds all of the decoder's figures. Without `tag_accepted` only rejected frames
 * are tagged, which is faster for very short ones. Frame tags and the port "code" work as in the
 * encoder, and with `follow_tags` a "phyfec_code" tag changes the code too. A segmented code's
 * segments leave the port "segments" as they pass. */
class GR_PHYFEC_API decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<decoder>;
    static sptr make(const std::string &code, const std::string &frame_tag = "", int threads = 1,
                     bool int8 = false, bool details = false, bool follow_tags = true,
                     bool tag_accepted = true, bool packed = false, bool packed_coded = false,
                     const std::string &input = "");

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;

    /* Frames decoded, in all and by verdict, and input items that belonged to no whole frame. */
    virtual uint64_t frames() const = 0;
    virtual std::map<std::string, uint64_t> verdicts() const = 0;
    virtual uint64_t dropped() const = 0;
};

} // namespace gr::phyfec
#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_SOFT_DECODER_H
#define GNURADIO_PHYFEC_SOFT_DECODER_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>

namespace gr::phyfec
{

/* An LLR for each coded bit in, and its a-posteriori LLR out, as in phyfec/soft_output.h; with
 * `extrinsic`, less the input. Tags are treated as in the encoder. */
class GR_PHYFEC_API soft_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<soft_decoder>;
    static sptr make(const std::string &code, const std::string &frame_tag = "",
                     bool extrinsic = false);

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;
};

} // namespace gr::phyfec
#endif

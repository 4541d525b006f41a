/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_RATE_MATCHER_H
#define GNURADIO_PHYFEC_RATE_MATCHER_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>

namespace gr::phyfec
{

/* Codewords in, the bits to send out, for a description of phyfec/rate_matcher.h. Tags are treated
 * as in the encoder. */
class GR_PHYFEC_API rate_matcher : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<rate_matcher>;
    static sptr make(const std::string &description, const std::string &frame_tag = "");

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;
};

/* Received soft values in, a soft value for each bit of the codeword out. */
class GR_PHYFEC_API rate_dematcher : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<rate_dematcher>;
    static sptr make(const std::string &description, const std::string &frame_tag = "");

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;
};

} // namespace gr::phyfec
#endif

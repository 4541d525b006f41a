/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_FRAMING_H
#define GNURADIO_PHYFEC_FRAMING_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>

namespace gr::phyfec
{

/* Coded bits in; the same out, with the sync word before each frame. The word is hexadecimal with
 * 0x, or 0s and 1s. The code changes as in the decoder. */
class GR_PHYFEC_API frame_marker : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<frame_marker>;
    static sptr make(const std::string &code, const std::string &sync_word = "0x1ACFFC1D");

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;
};

/* Soft values in; whole frames out, without the word and with their sign or QPSK phase put right,
 * as phyfec/sync.h finds them. Tags go to the first item of the next frame, but for length tags. */
class GR_PHYFEC_API frame_sync : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<frame_sync>;
    static sptr make(const std::string &code, const std::string &sync_word = "0x1ACFFC1D");

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;

    virtual uint64_t frames() const = 0;
};

} // namespace gr::phyfec
#endif

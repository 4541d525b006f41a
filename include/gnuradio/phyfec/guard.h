/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_GUARD_H
#define GNURADIO_PHYFEC_GUARD_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>

#include <map>

namespace gr::phyfec
{

/* Payload bits in, information words for any systematic encoder out. `code` is a `wifi-ldpc` or
 * `ldpc` description with guard keys. Tags are treated as in the encoder. */
class GR_PHYFEC_API guard_inserter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<guard_inserter>;
    static sptr make(const std::string &code, const std::string &frame_tag = "");

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;
};

/* Any decoder's hard decisions in: whole codewords, or only information words if `codewords` is
 * false or the block before is gr-fec's decoder or ours. Payload bits out, with a "verdict" tag on
 * each block and a "block_id" tag if it has one.
 */
class GR_PHYFEC_API false_detection_checker : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<false_detection_checker>;
    static sptr make(const std::string &code, bool codewords = true,
                     const std::string &frame_tag = "");

    virtual std::map<std::string, uint64_t> verdicts() const = 0;

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;
};

} // namespace gr::phyfec
#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Message blocks for the sliding window of phyfec/sliding.h. The two words of a pair are matched by
 * the number "pair" in their metadata. A PDU without one gets the next after its port's last. */
#ifndef GNURADIO_PHYFEC_SLIDING_CODERS_H
#define GNURADIO_PHYFEC_SLIDING_CODERS_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>

#include <map>

namespace gr::phyfec
{

/* Takes messages on "a" and "b", as bytes if `packed` and else one bit a byte, and gives float32
 * BPSK symbols on "first" and "second". `words` is "both", or for two transmitters "first" and
 * "second": the one that has B sends its first bits from output "shared" to the other's input
 * "shared". An A goes with the next B or shared bits, and takes their pair number. */
class GR_PHYFEC_API sliding_encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<sliding_encoder>;
    static sptr make(const std::string &code, const std::string &words = "both",
                     bool packed = true);

    /* Messages of the wrong type or size, or that found 8192 others waiting. Each is logged. */
    virtual uint64_t dropped() const = 0;

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;
};

/* Takes soft words on "first" and "second". Messages leave by "a", "b" or "rejected" with their
 * verdicts. A second word that fails before its first word has come is held for it, until a later
 * first word comes or more than `wait` are held. */
class GR_PHYFEC_API sliding_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<sliding_decoder>;
    static sptr make(const std::string &code, bool packed = true, int wait = 16);

    /* Of A and B together. */
    virtual std::map<std::string, uint64_t> verdicts() const = 0;

    /* How many B were accepted with the copy's help. */
    virtual uint64_t helped() const = 0;

    virtual uint64_t dropped() const = 0;

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;
};

} // namespace gr::phyfec
#endif

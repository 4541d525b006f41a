/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_LISTENER_H
#define GNURADIO_PHYFEC_LISTENER_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>

namespace gr::phyfec
{

/* Receives "lte", "nr" or "wifi" from a stream of samples; see phyfec/listen.h. Frames leave by
 * "accepted" or "rejected" as bytes. Their soft values leave by "soft", or for LTE's control and
 * shared channels by "soft_dci" and "soft_sib", ready for a PDU Decoder. */
class GR_PHYFEC_API listener : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<listener>;
    static sptr make(const std::string &standard, double sample_rate, double frequency = 0);

    /* Starts afresh, if either is new. */
    virtual void tune(double sample_rate, double frequency) = 0;

    /* Frames so far, by verdict. */
    virtual std::map<std::string, uint64_t> verdicts() = 0;

    /* Why no frame has been accepted of late, or "" if one has. It is also logged. */
    virtual std::string diagnosis() = 0;
};

} // namespace gr::phyfec
#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_LINK_MONITOR_H
#define GNURADIO_PHYFEC_LINK_MONITOR_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>

#include <map>

namespace gr::phyfec
{

/* Counts verdicts: those in the metadata of PDUs on port "in", which hold bytes if `packed` and
 * else one bit a byte, or those tagged on a Decoder's output. Every `interval` seconds it sends a
 * dictionary on "report" and a named number on each of "error_rate" and "goodput", and logs its
 * summary if asked. Any message on "reset" clears it. */
class GR_PHYFEC_API link_monitor : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<link_monitor>;
    static sptr make(double interval = 1, bool log = false, bool packed = true, double window = 3);

    /* Frames by verdict. Bursts that show only as a gap in the sequence numbers are "lost". */
    virtual std::map<std::string, uint64_t> verdicts() const = 0;

    /* The share of all frames that were not accepted. */
    virtual double error_rate() const = 0;

    /* Accepted bits a second, over the last interval. */
    virtual double goodput() const = 0;

    /* The counts, the recent error rate and the goodput in one line. */
    virtual std::string summary() const = 0;

    virtual void reset() = 0;

    /* Over the last `window` seconds: the share of frames that were not accepted, and their mean
     * iterations, or 0 if the decoder does not report them. */
    virtual double recent_error_rate() const = 0;
    virtual double iterations() const = 0;
};

} // namespace gr::phyfec
#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_ERROR_COUNTER_H
#define GNURADIO_PHYFEC_ERROR_COUNTER_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>
#include <phyfec/sim.h>

namespace gr::phyfec
{

/* Compares the bits sent, on input 0, with a decoder's output, on input 1; both are bytes if
 * `packed`. Where frames were lost on the way, the next good one shows how many, and they count as
 * block errors. Any message on "reset" clears the counts. */
class GR_PHYFEC_API error_counter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<error_counter>;
    static sptr make(const std::string &code, bool packed = false);

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;

    virtual phyfec_sim_counts counts() const = 0;
    virtual void reset() = 0;
};

} // namespace gr::phyfec
#endif

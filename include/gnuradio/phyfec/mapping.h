/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_MAPPING_H
#define GNURADIO_PHYFEC_MAPPING_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>

namespace gr::phyfec
{

/* "bpsk", "qpsk", "16qam", "64qam" or "256qam", as in phyfec/constellation.h; or any points, which
 * a symbol's bits number with the first the highest. */
struct modulation {
    modulation(const char *text) : name(text) {}
    modulation(std::string text) : name(std::move(text)) {}
    modulation(std::vector<gr_complex> all) : points(std::move(all)) {}

    std::string name;
    std::vector<gr_complex> points;
};

/* Bits, one to a byte, to symbols. Zeros fill the last of a packet or of the stream. Each tag with
 * the key `frame_tag`, if given, starts a symbol, and is scaled if it holds a length. */
class GR_PHYFEC_API mapper : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<mapper>;
    static sptr make(const modulation &first = "qpsk", const std::string &frame_tag = "");

    virtual void set_modulation(const modulation &next) = 0;
};

/* Those symbols, at their own scale, to LLRs that are positive for 1.
 *
 * The variance of the complex noise starts at `noise_variance`. A tag with the key `variance_tag`
 * sets it from that symbol on. With an `estimate_window`, it is estimated from each run of that
 * many symbols for the next. */
class GR_PHYFEC_API soft_demapper : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<soft_demapper>;
    static sptr make(const modulation &first = "qpsk", float noise_variance = 0.1F,
                     const std::string &variance_tag = "", int estimate_window = 0,
                     const std::string &frame_tag = "");

    virtual void set_noise_variance(float variance) = 0;
    virtual float noise_variance() const = 0;
    virtual void set_modulation(const modulation &next) = 0;
};

} // namespace gr::phyfec
#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_SAMPLE_CLOCK_H
#define GNURADIO_PHYFEC_SAMPLE_CLOCK_H

#include <gnuradio/tags.h>

#include <atomic>
#include <cmath>
#include <map>

namespace gr::phyfec
{

/* The time of any recent sample, from a radio's tags. A radio sends "rx_time" anew after an
 * overflow, so a sample's time counts from the last tag before it. */
class sample_clock
{
public:
    void note(const gr::tag_t &tag)
    {
        const pmt::pmt_t &value = tag.value;
        if (tag.key == d_rate_key && pmt::is_real(value) && is_rate(pmt::to_double(value)))
            rate = pmt::to_double(value);
        if (tag.key != time_key || !pmt::is_tuple(value) || pmt::length(value) < 2)
            return;
        const pmt::pmt_t whole = pmt::tuple_ref(value, 0), part = pmt::tuple_ref(value, 1);
        const bool counts = pmt::is_integer(whole) && pmt::to_long(whole) >= 0;
        if ((counts || pmt::is_uint64(whole)) && pmt::is_real(part) &&
            std::isfinite(pmt::to_double(part)))
            d_times[tag.offset] = {pmt::to_uint64(whole), pmt::to_double(part)};
        if (d_times.size() > 4096)
            d_times.erase(d_times.begin());
    }

    /* Whole seconds and their fraction, as UHD writes them; PMT_NIL before the first tag. */
    pmt::pmt_t time_of(uint64_t sample) const
    {
        const auto after = d_times.upper_bound(sample);
        if (after == d_times.begin())
            return pmt::PMT_NIL;
        const auto &[offset, time] = *std::prev(after);
        const double seconds = time.second + static_cast<double>(sample - offset) / rate;
        const double whole = std::floor(seconds);
        return pmt::make_tuple(pmt::from_uint64(time.first + std::llround(whole)),
                               pmt::from_double(seconds - whole));
    }

    static bool is_rate(double value) { return value > 0 && std::isfinite(value); }

    std::atomic<double> rate{1};
    const pmt::pmt_t time_key = pmt::mp("rx_time");

private:
    const pmt::pmt_t d_rate_key = pmt::mp("rx_rate");
    std::map<uint64_t, std::pair<uint64_t, double>> d_times;
};

} // namespace gr::phyfec
#endif

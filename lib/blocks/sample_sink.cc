/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sample_sink.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <utility>

namespace gr::phyfec
{

static constexpr double check_seconds = 5;

/* The scheduler does not say when a stream ends, and by stop() nobody is listening. So one
 * sample is read but left in the buffer, to earn a last call once the source is done. */
void sample_sink::forecast(int /*noutput_items*/, gr_vector_int &required)
{
    required[0] = detail()->input(0)->done() ? 1 : 2;
}

int sample_sink::general_work(int /*noutput_items*/, gr_vector_int &ninput_items,
                              gr_vector_const_void_star &input_items,
                              gr_vector_void_star & /*output_items*/)
{
    const std::lock_guard lock(d_lock);
    if (d_input.lock() != detail()->input(0)) { /* connected anew, so counting from 0 */
        d_input = detail()->input(0);
        d_shift += static_cast<int64_t>(d_read - nitems_read(0));
        d_read = nitems_read(0);
    }
    const uint64_t end = nitems_read(0) + ninput_items[0];
    get_tags_in_range(d_tags, 0, d_read, end);
    for (const gr::tag_t &tag : d_tags)
        d_clock.note(tag);
    const auto *in = static_cast<const gr_complex *>(input_items[0]) + (d_read - nitems_read(0));
    push(reinterpret_cast<const float *>(in), end - d_read);
    d_unchecked += end - d_read;
    d_read = end;
    if (double(d_unchecked) > check_seconds * d_clock.rate)
        check();
    if (ninput_items[0] == 1)
        finish();
    consume_each(std::max(ninput_items[0] - 1, 1));
    return 0;
}

/* Each cause is logged once, whatever its figures. */
void sample_sink::check()
{
    d_unchecked = 0;
    const std::string why = diagnose(false);
    std::string cause;
    std::copy_if(why.begin(), why.end(), std::back_inserter(cause),
                 [](char c) { return std::islower(c); });
    if ((d_was_well = why.empty()))
        diagnose(true);
    if (std::exchange(d_cause, cause) != cause && !why.empty())
        d_logger->info("nothing arrives: {}", why);
}

std::string sample_sink::latest_diagnosis()
{
    const std::lock_guard lock(d_lock);
    return d_was_well ? "" : diagnose(false);
}

pmt::pmt_t sample_sink::place_of(int64_t sample) const
{
    const uint64_t offset = std::max<int64_t>(sample - d_shift, 0);
    pmt::pmt_t meta = pmt::make_dict();
    add(meta, "offset", pmt::from_uint64(offset));
    if (const pmt::pmt_t time = d_clock.time_of(offset); !pmt::is_null(time))
        add(meta, "rx_time", time);
    return meta;
}

} // namespace gr::phyfec

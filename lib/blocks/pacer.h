/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_PACER_H
#define GNURADIO_PHYFEC_PACER_H

#include "upstream.h"

#include <chrono>
#include <thread>
#include <utility>

namespace gr::phyfec
{

/* Fast codes need large buffers, but before a slow reader those hold seconds of old frames, and a
 * slider would act that late. So a block stays only as far ahead as its reader has lately come in
 * some 40 ms. */
class pacer
{
public:
    /* How many of `wanted` items the block may write now. Before it says 0, it waits a little. */
    int allow(gr::block &block, int wanted)
    {
        const clock::time_point now = clock::now();
        const gr::buffer_sptr out = block.detail()->output(0);
        const uint64_t waiting = unread(*out), read = block.nitems_written(0) - waiting;
        if (now - d_marked >= window) {
            d_before = (read - d_mark) * window.count() / milliseconds_since(d_marked, now);
            d_mark = read;
            d_marked = now;
        }
        const uint64_t lead = std::max(d_least, std::max(d_before, read - d_mark) * 7 / 10);
        if (read != std::exchange(d_read, read) || waiting < lead)
            d_moved = now;
        if (waiting < lead) {
            d_pause = shortest_pause;
            return static_cast<int>(std::min<uint64_t>(wanted, lead - waiting));
        }
        if (now - d_moved > stall) /* the reader may need more at a time */
            d_least = 4 * lead;
        std::this_thread::sleep_for(d_pause);
        d_pause = std::min(2 * d_pause, longest_pause);
        return 0;
    }

private:
    using clock = std::chrono::steady_clock;
    static constexpr std::chrono::milliseconds window{60}, stall{400};
    static constexpr std::chrono::microseconds shortest_pause{50}, longest_pause{3000};

    static uint64_t unread(gr::buffer &out)
    {
        const gr::thread::scoped_lock lock(*out.mutex());
        return out.bufsize() - 1 - out.space_available();
    }

    static uint64_t milliseconds_since(clock::time_point then, clock::time_point now)
    {
        return std::chrono::duration_cast<std::chrono::milliseconds>(now - then).count();
    }

    uint64_t d_least = 8192, d_before = 0, d_mark = 0, d_read = 0;
    clock::time_point d_marked = clock::now(), d_moved = d_marked;
    std::chrono::microseconds d_pause = shortest_pause;
};

} // namespace gr::phyfec
#endif

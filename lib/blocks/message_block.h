/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_MESSAGE_BLOCK_H
#define GNURADIO_PHYFEC_MESSAGE_BLOCK_H

#include <gnuradio/block.h>

#include <atomic>
#include <chrono>
#include <functional>

namespace gr::phyfec
{

/* What every block with a message input shares. */
class message_block : virtual public gr::block
{
public:
    /* Messages know no back-pressure, and GNU Radio puts no bound on a port that has a handler. */
    static constexpr size_t most_waiting = 8192;

protected:
    using handler = std::function<void(const pmt::pmt_t &)>;

    /* For a handler that only counts or queues, and so soon catches up. */
    static constexpr size_t most_waiting_if_quick = 1 << 18;

    /* Opens a port whose handler is guarded. While `backlog` messages wait behind the one in hand,
     * that one is dropped unread, and goes to `shed` if there is one. */
    void listen(const char *port, handler take, size_t backlog = most_waiting, handler shed = {});

    /* Handles what waits at a port now, as GNU Radio keeps no order between ports. */
    void take_waiting(const pmt::pmt_t &port);

    /* An exception would end the block's thread, so what caused one is dropped, counted and logged.
     */
    void guarded(const std::function<void()> &work);

    std::atomic<uint64_t> d_dropped{0};

private:
    void count_shed(const pmt::pmt_t &port, size_t backlog, bool last);

    uint64_t d_shed = 0, d_shed_logged = 0;
    std::chrono::steady_clock::time_point d_logged_at;
};

} // namespace gr::phyfec
#endif

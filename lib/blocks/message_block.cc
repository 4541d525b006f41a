/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "message_block.h"

namespace gr::phyfec
{

void message_block::listen(const char *name, handler take, size_t backlog, handler shed)
{
    const pmt::pmt_t port = pmt::mp(name);
    message_port_register_in(port);
    set_msg_handler(port, [this, port, backlog, take = std::move(take),
                           shed = std::move(shed)](const pmt::pmt_t &message) {
        const size_t waiting = nmsgs(port);
        if (waiting < backlog)
            return guarded([&] { take(message); });
        if (shed)
            shed(message);
        count_shed(port, backlog, waiting == backlog);
    });
}

void message_block::take_waiting(const pmt::pmt_t &port)
{
    const size_t waiting = nmsgs(port);
    for (size_t i = 0; i < waiting; i++)
        dispatch_msg(port, delete_head_nowait(port));
}

void message_block::guarded(const std::function<void()> &work)
{
    try {
        work();
    } catch (const std::exception &error) {
        d_logger->warn("dropped a message: {:s}", error.what());
        d_dropped++;
    }
}

/* At most one line a second, and where possible at the end of a run of them. */
void message_block::count_shed(const pmt::pmt_t &port, size_t backlog, bool last)
{
    const auto now = std::chrono::steady_clock::now();
    d_shed++;
    if ((last || d_shed - d_shed_logged >= 16 * backlog) &&
        (!d_shed_logged || now - d_logged_at > std::chrono::seconds(1))) {
        d_logger->warn("messages arrive at '{:s}' faster than they are handled: dropped the oldest "
                       "{:d}, to keep {:d} waiting",
                       pmt::symbol_to_string(port), d_shed - d_shed_logged, backlog);
        d_shed_logged = d_shed;
        d_logged_at = now;
    }
    d_dropped++;
}

} // namespace gr::phyfec

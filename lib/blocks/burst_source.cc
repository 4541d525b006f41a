/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "burst_source.h"

#include "harq_messages.h"

#include <cmath>

namespace gr::phyfec
{

/* Messages know no back-pressure, so a source that outruns the radio must lose some. */
static constexpr size_t most_queued_bytes = 64 << 20, bytes_a_pdu = 256;

/* As the tuple that a radio's sink wants: anything else would end its thread. */
static pmt::pmt_t radio_time(const pmt::pmt_t &given)
{
    const bool is_tuple = pmt::is_tuple(given) && pmt::length(given) == 2;
    const pmt::pmt_t parts[] = {is_tuple              ? pmt::tuple_ref(given, 0)
                                : pmt::is_pair(given) ? pmt::car(given)
                                                      : given,
                                is_tuple              ? pmt::tuple_ref(given, 1)
                                : pmt::is_pair(given) ? pmt::cdr(given)
                                                      : pmt::from_long(0)};
    double whole = 0, fraction = 0;
    for (const pmt::pmt_t &part : parts) {
        const double value = pmt::is_uint64(part) ? double(pmt::to_uint64(part))
                             : pmt::is_real(part) || pmt::is_integer(part) ? pmt::to_double(part)
                                                                           : NAN;
        if (!(value >= 0 && value < 1e15))
            throw std::invalid_argument("tx_time=" + pmt::write_string(given) +
                                        " is neither seconds nor (whole seconds, their fraction)");
        whole += std::floor(value);
        fraction += value - std::floor(value);
    }
    return pmt::make_tuple(pmt::from_uint64(uint64_t(whole)), pmt::from_double(fraction));
}

burst_source::burst_source(int padding) : d_padding(padding)
{
    if (padding < 0)
        throw std::invalid_argument("padding=" + std::to_string(padding) + " is negative");
    listen(
        "in", [this](const auto &message) { enqueue(read_pdu(message)); }, most_waiting_if_quick);
}

int burst_source::general_work(int noutput_items, gr_vector_int & /*ninput_items*/,
                               gr_vector_const_void_star & /*input_items*/,
                               gr_vector_void_star &output_items)
{
    auto *out = static_cast<gr_complex *>(output_items[0]);
    const size_t room = noutput_items;
    size_t done = 0;
    while (done < room && (d_left || begin_burst(nitems_written(0) + done))) {
        done += write(out + done, room - done);
        if (!d_left) {
            add_item_tag(0, nitems_written(0) + done - 1, pmt::mp("tx_eob"), pmt::PMT_T);
            d_bursts++;
        }
    }
    return static_cast<int>(done);
}

void burst_source::enqueue(pdu in)
{
    if (const pmt::pmt_t time = entry(in.meta, "tx_time"); !pmt::is_null(time))
        in.meta = pmt::dict_add(in.meta, pmt::mp("tx_time"), radio_time(time));
    if (!pmt::is_u8vector(in.data))
        throw std::invalid_argument("the PDU must hold bytes (a u8vector)");
    if (d_queued_bytes > most_queued_bytes)
        throw std::length_error("64 MB are waiting: PDUs arrive faster than they are sent");
    d_queued_bytes += pmt::length(in.data) + bytes_a_pdu;
    d_queue.push_back(in);
}

/* The scheduler ends a block whose sources are done as soon as it has nothing to write, even
 * if their last PDU has yet to reach the handler. */
bool burst_source::more_to_send()
{
    while (d_queue.empty() && !empty_p(d_in_port))
        take_waiting(d_in_port);
    return !d_queue.empty();
}

bool burst_source::begin_burst(uint64_t offset)
{
    while (!d_left && more_to_send()) {
        const pdu next = d_queue.front();
        d_queue.pop_front();
        d_queued_bytes -= pmt::length(next.data) + bytes_a_pdu;
        guarded([&] {
            d_samples = load(next);
            d_left = d_samples + 2 * d_padding;
            d_loaded++;
            tag_start(offset, next.meta);
        });
    }
    return d_left;
}

void burst_source::tag_start(uint64_t offset, pmt::pmt_t meta)
{
    add_item_tag(0, offset, pmt::mp("tx_sob"), pmt::PMT_T);
    add_item_tag(0, offset, pmt::mp("packet_len"), pmt::from_long(static_cast<long>(d_left)));
    for (; pmt::is_pair(meta); meta = pmt::cdr(meta)) {
        const std::string key = pmt::write_string(pmt::caar(meta));
        if (key.rfind("tx_", 0) == 0 && key != "tx_sob" && key != "tx_eob")
            add_item_tag(0, offset, pmt::caar(meta), pmt::cdar(meta));
    }
}

/* Writes some of the padding before, the burst, or the padding after. */
size_t burst_source::write(gr_complex *out, size_t room)
{
    size_t count = 0;
    if (d_left > d_padding && d_left <= d_padding + d_samples) {
        count = read(out, room);
    } else {
        count = std::min(room, d_left > d_padding ? d_left - d_padding - d_samples : d_left);
        std::fill_n(out, count, 0);
    }
    d_left -= count;
    return count;
}

} // namespace gr::phyfec

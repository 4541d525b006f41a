/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code_changes.h"
#include "harq_messages.h"
#include "message_block.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/burst.h>
#include <gnuradio/phyfec/code.h>
#include <phyfec/burst.h>

#include <cmath>
#include <deque>
#include <mutex>

namespace gr::phyfec
{
namespace
{

/* As the tuple that a radio's sink wants: anything else would end its thread. */
pmt::pmt_t radio_time(const pmt::pmt_t &given)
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

class burst_transmitter_impl final : public burst_transmitter, public message_block
{
public:
    burst_transmitter_impl(const std::string &description, const std::string &modulation,
                           int samples_per_symbol, int padding)
        : gr::block("phyfec_burst_transmitter", io_signature::make(0, 0, 0),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          d_padding(padding)
    {
        if (padding < 0)
            throw std::invalid_argument("padding=" + std::to_string(padding) + " is negative");
        phyfec_error error;
        d_modem = own(phyfec_burst_transmitter_create(description.c_str(), modulation.c_str(),
                                                      samples_per_symbol, &error),
                      phyfec_burst_transmitter_destroy, error);
        listen(
            "in", [this](const auto &message) { enqueue(read_pdu(message)); },
            most_waiting_if_quick);
        listen("code", [this](const auto &message) { schedule(read_code_change(message)); });
        listen("modulation", [this](const auto &message) {
            set_modulation(
                pmt::symbol_to_string(pmt::is_pair(message) ? pmt::cdr(message) : message));
        });
    }

    void set_code(const std::string &description) override { schedule({description, {}}); }
    void set_modulation(const std::string &name) override { change(nullptr, name.c_str()); }

    void set_format(int format) override
    {
        const std::lock_guard lock(d_lock);
        phyfec_error error;
        if (phyfec_burst_transmitter_set_format(d_modem.get(), format, &error))
            raise(error);
    }

    uint64_t bursts() const override { return d_bursts; }
    uint64_t dropped() const override { return d_dropped; }

    int general_work(int noutput_items, gr_vector_int & /*ninput_items*/,
                     gr_vector_const_void_star & /*input_items*/,
                     gr_vector_void_star &output_items) override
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

private:
    /* Messages know no back-pressure, so a source that outruns the radio must lose some. */
    static constexpr size_t most_queued_bytes = 64 << 20, bytes_a_pdu = 256;

    void change(const char *description, const char *modulation)
    {
        const std::lock_guard lock(d_lock);
        phyfec_error error;
        if (phyfec_burst_transmitter_change(d_modem.get(), description, modulation, &error))
            raise(error);
    }

    void schedule(const code_change &next)
    {
        d_changes.add(next, d_loaded, code(next.description).description());
    }

    void enqueue(pdu in)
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
    bool more_to_send()
    {
        while (d_queue.empty() && !empty_p(d_in_port))
            take_waiting(d_in_port);
        return !d_queue.empty();
    }

    bool begin_burst(uint64_t offset)
    {
        while (!d_left && more_to_send()) {
            const pdu next = d_queue.front();
            d_queue.pop_front();
            d_queued_bytes -= pmt::length(next.data) + bytes_a_pdu;
            guarded([&] {
                load(next);
                tag_start(offset, next.meta);
            });
        }
        return d_left;
    }

    void load(const pdu &in)
    {
        if (const std::optional<std::string> due = d_changes.take(d_loaded))
            change(due->c_str(), nullptr);
        const std::lock_guard lock(d_lock);
        size_t bytes = 0;
        const uint8_t *message = pmt::u8vector_elements(in.data, bytes);
        phyfec_error error;
        const std::optional<phyfec_burst_control> control = read_control(in);
        if (control
                ? phyfec_burst_transmitter_load_coded(
                      d_modem.get(), &*control, message, control->feedback ? 0 : bytes,
                      unsigned(number(in.meta, "qm", 2)), &d_samples, &error)
                : phyfec_burst_transmitter_load(d_modem.get(), message, bytes, &d_samples, &error))
            raise(error);
        d_left = d_samples + 2 * d_padding;
        d_loaded++;
    }

    void tag_start(uint64_t offset, pmt::pmt_t meta)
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
    size_t write(gr_complex *out, size_t room)
    {
        size_t count = 0;
        if (d_left > d_padding && d_left <= d_padding + d_samples) {
            const std::lock_guard lock(d_lock);
            count =
                phyfec_burst_transmitter_read(d_modem.get(), reinterpret_cast<float *>(out), room);
        } else {
            count = std::min(room, d_left > d_padding ? d_left - d_padding - d_samples : d_left);
            std::fill_n(out, count, 0);
        }
        d_left -= count;
        return count;
    }

    std::mutex d_lock;
    owner<phyfec_burst_transmitter> d_modem{nullptr, nullptr};
    const size_t d_padding;
    const pmt::pmt_t d_in_port = pmt::mp("in");
    std::deque<pdu> d_queue;
    code_schedule<std::string> d_changes; /* whose frames are bursts */
    size_t d_queued_bytes = 0;
    size_t d_samples = 0, d_left = 0; /* of the burst alone; still to write, with the padding */
    std::atomic<uint64_t> d_loaded{0}, d_bursts{0};
};

} // namespace

burst_transmitter::sptr burst_transmitter::make(const std::string &code,
                                                const std::string &modulation,
                                                int samples_per_symbol, int padding)
{
    return gnuradio::make_block_sptr<burst_transmitter_impl>(code, modulation, samples_per_symbol,
                                                             padding);
}

} // namespace gr::phyfec

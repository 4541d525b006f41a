/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code_changes.h"
#include "harq_messages.h"
#include "message_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/burst.h>
#include <gnuradio/phyfec/code.h>
#include <phyfec/burst.h>
#include <phyfec/constellation.h>

#include <cmath>
#include <mutex>

namespace gr::phyfec
{
namespace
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

class burst_receiver_impl final : public burst_receiver, public message_block
{
public:
    burst_receiver_impl(const std::string &description, int samples_per_symbol, double sample_rate)
        : gr::block("phyfec_burst_receiver", io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(0, 0, 0))
    {
        const auto listener = [](void *self, const phyfec_burst *burst) {
            static_cast<burst_receiver_impl *>(self)->report(*burst);
        };
        phyfec_error error;
        d_modem = own(phyfec_burst_receiver_create(samples_per_symbol, listener, this, &error),
                      phyfec_burst_receiver_destroy, error);
        set_sample_rate(sample_rate);
        add_code(description);
        for (const pmt::pmt_t &port : {d_accepted_port, d_rejected_port, d_symbols_port,
                                       pmt::mp("soft"), pmt::mp("feedback")})
            message_port_register_out(port);
        /* Each header names its code, so there is no frame to wait for. */
        listen("code",
               [this](const auto &message) { add_code(read_code_change(message).description); });
    }

    void add_code(const std::string &description) override
    {
        const std::lock_guard lock(d_lock);
        phyfec_error error;
        if (phyfec_burst_receiver_add_code(d_modem.get(), description.c_str(), &error))
            raise(error);
        d_warned = false;
    }

    void set_sample_rate(double sample_rate) override
    {
        if (!sample_clock::is_rate(sample_rate))
            throw std::invalid_argument("sample_rate=" + std::to_string(sample_rate) +
                                        " is not a positive number");
        d_clock.rate = sample_rate;
    }

    std::string diagnosis() override
    {
        const std::lock_guard lock(d_lock);
        const std::string now = phyfec_burst_receiver_diagnose(d_modem.get(), false);
        return d_was_well ? "" : now;
    }

    /* The scheduler does not say when a stream ends, and by stop() nobody is listening. So one
     * sample is read but left in the buffer, to earn a last call once the source is done. */
    void forecast(int /*noutput_items*/, gr_vector_int &required) override
    {
        required[0] = detail()->input(0)->done() ? 1 : 2;
    }

    int general_work(int /*noutput_items*/, gr_vector_int &ninput_items,
                     gr_vector_const_void_star &input_items,
                     gr_vector_void_star & /*output_items*/) override
    {
        const std::lock_guard lock(d_lock);
        if (d_input.lock() != detail()->input(0)) { /* connected anew, so counting from 0 */
            d_input = detail()->input(0);
            d_shift += d_read - nitems_read(0);
            d_read = nitems_read(0);
        }
        const uint64_t end = nitems_read(0) + ninput_items[0];
        get_tags_in_range(d_tags, 0, d_read, end);
        for (const gr::tag_t &tag : d_tags)
            d_clock.note(tag);
        const auto *in =
            static_cast<const gr_complex *>(input_items[0]) + (d_read - nitems_read(0));
        phyfec_burst_receiver_push(d_modem.get(), reinterpret_cast<const float *>(in),
                                   end - d_read);
        d_unchecked += end - d_read;
        d_read = end;
        if (double(d_unchecked) > check_seconds * d_clock.rate)
            check();
        if (ninput_items[0] == 1)
            phyfec_burst_receiver_finish(d_modem.get());
        consume_each(std::max(ninput_items[0] - 1, 1));
        return 0;
    }

private:
    static constexpr size_t symbols_shown = 1024;

    static constexpr double check_seconds = 5;

    /* Each cause is logged once, whatever its figures. */
    void check()
    {
        d_unchecked = 0;
        const std::string why = phyfec_burst_receiver_diagnose(d_modem.get(), false);
        const std::string cause = why.substr(0, 16);
        if ((d_was_well = why.empty()))
            phyfec_burst_receiver_diagnose(d_modem.get(), true);
        if (std::exchange(d_cause, cause) != cause && !why.empty())
            d_logger->info("nothing arrives: {}", why);
    }

    static void add(pmt::pmt_t &meta, const char *key, const pmt::pmt_t &value)
    {
        meta = pmt::dcons(pmt::cons(pmt::mp(key), value), meta);
    }

    pmt::pmt_t measurements(const phyfec_burst &burst) const
    {
        const uint64_t start = std::max<int64_t>(burst.start - static_cast<int64_t>(d_shift), 0);
        pmt::pmt_t meta = pmt::make_dict();
        add(meta, "offset", pmt::from_uint64(start));
        add(meta, "snr_db", pmt::from_double(burst.snr_db));
        add(meta, "frequency_offset", pmt::from_double(burst.frequency * d_clock.rate));
        if (const pmt::pmt_t time = d_clock.time_of(start); !pmt::is_null(time))
            add(meta, "rx_time", time);
        if (burst.outcome != PHYFEC_BURST_HEADER_FAILED) {
            if (!phyfec_burst_describe(&burst)->control)
                add(meta, "sequence", pmt::from_long(burst.sequence));
            add(meta, "iq_swapped", pmt::from_bool(phyfec_burst_describe(&burst)->swapped));
            add(meta, "modulation", pmt::mp(phyfec_modulation_name(burst.bits_per_symbol)));
        }
        return meta;
    }

    void publish_decoded(const phyfec_burst &burst, pmt::pmt_t meta)
    {
        const pmt::pmt_t verdicts = pmt::make_vector(burst.blocks, pmt::PMT_NIL);
        for (size_t i = 0; i < burst.blocks; i++)
            pmt::vector_set(verdicts, i, verdict_symbol(burst.results[i].verdict));
        add(meta, "block_verdicts", verdicts);
        add(meta, "code", pmt::mp(burst.code->description));
        message_port_pub(phyfec_verdict_accepted(burst.verdict) ? d_accepted_port : d_rejected_port,
                         pmt::cons(with_verdict(meta, burst.verdict),
                                   pmt::init_u8vector(burst.bytes, burst.message)));
    }

    void publish_undecoded(const char *verdict, pmt::pmt_t meta)
    {
        add(meta, "accepted", pmt::PMT_F);
        add(meta, "verdict", pmt::mp(verdict));
        message_port_pub(d_rejected_port, pmt::cons(meta, pmt::make_u8vector(0, 0)));
    }

    void publish_harq(const phyfec_burst &burst, const pmt::pmt_t &meta)
    {
        const phyfec_burst_details &got = *phyfec_burst_describe(&burst);
        const pmt::pmt_t port = pmt::mp(got.control->feedback ? "feedback" : "soft");
        if (pmt::is_null(message_subscribers(port)) && !std::exchange(d_warned_of_harq, true))
            d_logger->warn("HARQ bursts are arriving, but the port \"{}\" is not connected",
                           pmt::symbol_to_string(port));
        if (got.control->feedback)
            return message_port_pub(port, feedback_pdu(pmt::make_dict(), *got.control));
        message_port_pub(port,
                         pmt::cons(transmission_meta(meta, *got.control, burst.bits_per_symbol),
                                   pmt::init_f32vector(got.llr_count, got.llrs)));
    }

    void report(const phyfec_burst &burst)
    {
        const pmt::pmt_t meta = measurements(burst);
        if (burst.symbol_count && !pmt::is_null(message_subscribers(d_symbols_port))) {
            const auto *symbols = reinterpret_cast<const gr_complex *>(burst.symbols);
            const size_t count = std::min(burst.symbol_count, symbols_shown);
            message_port_pub(d_symbols_port, pmt::cons(meta, pmt::init_c32vector(count, symbols)));
        }
        if (phyfec_burst_describe(&burst)->control)
            return publish_harq(burst, meta);
        switch (burst.outcome) {
        case PHYFEC_BURST_DECODED:
            publish_decoded(burst, meta);
            break;
        case PHYFEC_BURST_HEADER_FAILED:
            publish_undecoded("header_failed", meta);
            break;
        case PHYFEC_BURST_UNKNOWN_CODE:
            publish_undecoded("unknown_code", meta);
            break;
        case PHYFEC_BURST_WAITING:
            if (!std::exchange(d_warned, true))
                d_logger->warn(
                    "bursts are arriving in a code that this receiver has not been given");
        }
    }

    std::mutex d_lock;
    owner<phyfec_burst_receiver> d_modem{nullptr, nullptr};
    sample_clock d_clock;
    std::weak_ptr<gr::buffer_reader> d_input;
    uint64_t d_read = 0;      /* the stream's first item that the modem has not had */
    uint64_t d_shift = 0;     /* the modem's count of samples less the stream's */
    uint64_t d_unchecked = 0; /* samples */
    std::string d_cause;
    bool d_warned = false, d_warned_of_harq = false, d_was_well = false;
    std::vector<gr::tag_t> d_tags;
    const pmt::pmt_t d_accepted_port = pmt::mp("accepted"), d_rejected_port = pmt::mp("rejected"),
                     d_symbols_port = pmt::mp("symbols");
};

} // namespace

burst_receiver::sptr burst_receiver::make(const std::string &code, int samples_per_symbol,
                                          double sample_rate)
{
    return gnuradio::make_block_sptr<burst_receiver_impl>(code, samples_per_symbol, sample_rate);
}

} // namespace gr::phyfec

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code_changes.h"
#include "harq_messages.h"
#include "sample_sink.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/burst.h>
#include <gnuradio/phyfec/code.h>
#include <phyfec/burst.h>
#include <phyfec/constellation.h>

namespace gr::phyfec
{
namespace
{

class burst_receiver_impl final : public burst_receiver, public sample_sink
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

    std::string diagnosis() override { return latest_diagnosis(); }

private:
    static constexpr size_t symbols_shown = 1024;

    void push(const float *samples, size_t count) override
    {
        phyfec_burst_receiver_push(d_modem.get(), samples, count);
    }
    void finish() override { phyfec_burst_receiver_finish(d_modem.get()); }
    const char *diagnose(bool restart) override
    {
        return phyfec_burst_receiver_diagnose(d_modem.get(), restart);
    }

    pmt::pmt_t measurements(const phyfec_burst &burst) const
    {
        pmt::pmt_t meta = place_of(burst.start);
        add(meta, "snr_db", pmt::from_double(burst.snr_db));
        add(meta, "frequency_offset", pmt::from_double(burst.frequency * d_clock.rate));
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

    owner<phyfec_burst_receiver> d_modem{nullptr, nullptr};
    bool d_warned = false, d_warned_of_harq = false;
    const pmt::pmt_t d_symbols_port = pmt::mp("symbols");
};

} // namespace

burst_receiver::sptr burst_receiver::make(const std::string &code, int samples_per_symbol,
                                          double sample_rate)
{
    return gnuradio::make_block_sptr<burst_receiver_impl>(code, samples_per_symbol, sample_rate);
}

} // namespace gr::phyfec

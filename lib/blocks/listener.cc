/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code_changes.h"
#include "sample_sink.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/listener.h>
#include <phyfec/listen.h>

namespace gr::phyfec
{
namespace
{

pmt::pmt_t value_of(const phyfec_field &field)
{
    switch (field.type) {
    case PHYFEC_FIELD_INTEGER:
        return pmt::from_long(std::lround(field.number));
    case PHYFEC_FIELD_FLAG:
        return pmt::from_bool(field.number != 0);
    case PHYFEC_FIELD_TEXT:
        return pmt::mp(field.text);
    default:
        return pmt::from_double(field.number);
    }
}

class listener_impl final : public listener, public sample_sink
{
public:
    listener_impl(std::string standard, double sample_rate, double frequency)
        : gr::block("phyfec_listener", io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(0, 0, 0)),
          d_standard(std::move(standard))
    {
        tune(sample_rate, frequency);
        for (const char *port : {"accepted", "rejected", "soft", "soft_dci", "soft_sib"})
            message_port_register_out(pmt::mp(port));
    }

    void tune(double sample_rate, double frequency) override
    {
        const std::lock_guard lock(d_lock);
        if (d_listener && d_tuning == std::pair(sample_rate, frequency))
            return;
        const auto handler = [](void *self, const phyfec_air_frame *frame) {
            static_cast<listener_impl *>(self)->report(*frame);
        };
        phyfec_error error;
        d_listener = own(phyfec_listener_create(d_standard.c_str(), sample_rate, frequency, handler,
                                                this, &error),
                         phyfec_listener_destroy, error);
        d_tuning = {sample_rate, frequency};
        d_clock.rate = sample_rate;
        count_anew();
    }

    std::map<std::string, uint64_t> verdicts() override
    {
        const std::lock_guard lock(d_counts_lock);
        return d_counts;
    }

    std::string diagnosis() override { return latest_diagnosis(); }

private:
    void push(const float *samples, size_t count) override
    {
        phyfec_listener_push(d_listener.get(), samples, count);
    }
    void finish() override { phyfec_listener_finish(d_listener.get()); }
    const char *diagnose(bool restart) override
    {
        return phyfec_listener_diagnose(d_listener.get(), restart);
    }

    void report(const phyfec_air_frame &frame)
    {
        pmt::pmt_t meta = place_of(frame.start);
        const std::string channel = frame.channel;
        add(meta, "channel", pmt::mp(channel));
        for (size_t i = 0; i < frame.field_count; i++)
            add(meta, frame.fields[i].name, value_of(frame.fields[i]));
        const pmt::pmt_t port =
            pmt::mp(channel == "dci" || channel == "sib" ? "soft_" + channel : "soft");
        if (frame.code && !pmt::is_null(message_subscribers(port)))
            message_port_pub(port,
                             pmt::cons(pmt::dict_add(meta, frame_code_key(), pmt::mp(frame.code)),
                                       pmt::init_f32vector(frame.soft_count, frame.soft)));
        add(meta, "payload_bits", pmt::from_long(static_cast<long>(frame.payload_bits)));
        add(meta, "accepted", pmt::from_bool(frame.accepted));
        add(meta, "verdict", pmt::mp(frame.verdict));
        message_port_pub(
            frame.accepted ? d_accepted_port : d_rejected_port,
            pmt::cons(meta, pmt::init_u8vector((frame.payload_bits + 7) / 8, frame.bytes)));
        const std::lock_guard lock(d_counts_lock);
        d_counts[frame.verdict]++;
    }

    const std::string d_standard;
    std::pair<double, double> d_tuning;
    owner<phyfec_listener> d_listener{nullptr, nullptr};
    std::mutex d_counts_lock; /* the other is held through a whole search */
    std::map<std::string, uint64_t> d_counts;
};

} // namespace

listener::sptr listener::make(const std::string &standard, double sample_rate, double frequency)
{
    return gnuradio::make_block_sptr<listener_impl>(standard, sample_rate, frequency);
}

} // namespace gr::phyfec

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "burst_source.h"
#include "code_changes.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/wifi_transmitter.h>
#include <phyfec/wifi.h>

namespace gr::phyfec
{
namespace
{

/* A code's transmitters, by guard interval. 802.11a/g has only the first. */
struct modems {
    explicit modems(const std::string &description)
        : short_gi(
              phyfec_wifi_transmitter_create(description.c_str(), PHYFEC_WIFI_SHORT_GI, nullptr),
              phyfec_wifi_transmitter_destroy)
    {
        phyfec_error error;
        long_gi = own(phyfec_wifi_transmitter_create(description.c_str(), 0, &error),
                      phyfec_wifi_transmitter_destroy, error);
    }

    owner<phyfec_wifi_transmitter> short_gi, long_gi{nullptr, nullptr};
};

class wifi_transmitter_impl final : public wifi_transmitter, public burst_source
{
public:
    wifi_transmitter_impl(const std::string &description, bool short_gi, int padding)
        : gr::block("phyfec_wifi_transmitter", io_signature::make(0, 0, 0),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          burst_source(padding), d_modems(description), d_short_gi(short_gi)
    {
        listen("code", [this](const auto &message) { schedule(read_code_change(message)); });
    }

    void set_code(const std::string &description) override { schedule({description, {}}); }
    void set_short_gi(bool short_gi) override { d_short_gi = short_gi; }
    uint64_t bursts() const override { return d_bursts; }
    uint64_t dropped() const override { return d_dropped; }

private:
    void schedule(const code_change &next)
    {
        d_changes.add(next, d_loaded, modems(next.description));
    }

    size_t load(const pdu &in) override
    {
        if (std::optional<modems> due = d_changes.take(d_loaded))
            d_modems = std::move(*due);
        const auto &modem = d_short_gi && d_modems.short_gi ? d_modems.short_gi : d_modems.long_gi;
        size_t bytes = 0;
        const uint8_t *payload = pmt::u8vector_elements(in.data, bytes);
        phyfec_error error;
        d_next = reinterpret_cast<const gr_complex *>(
            phyfec_wifi_transmitter_send(modem.get(), payload, bytes, &d_unread, &error));
        if (!d_next)
            raise(error);
        return d_unread;
    }

    size_t read(gr_complex *out, size_t room) override
    {
        const size_t count = std::min(room, d_unread);
        std::copy_n(d_next, count, out);
        d_next += count;
        d_unread -= count;
        return count;
    }

    modems d_modems;
    std::atomic<bool> d_short_gi;
    code_schedule<modems> d_changes;
    const gr_complex *d_next = nullptr;
    size_t d_unread = 0;
};

} // namespace

wifi_transmitter::sptr wifi_transmitter::make(const std::string &code, bool short_gi, int padding)
{
    return gnuradio::make_block_sptr<wifi_transmitter_impl>(code, short_gi, padding);
}

} // namespace gr::phyfec

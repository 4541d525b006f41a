/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "burst_source.h"
#include "code_changes.h"
#include "harq_messages.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/burst.h>
#include <gnuradio/phyfec/code.h>
#include <phyfec/burst.h>

#include <mutex>

namespace gr::phyfec
{
namespace
{

class burst_transmitter_impl final : public burst_transmitter, public burst_source
{
public:
    burst_transmitter_impl(const std::string &description, const std::string &modulation,
                           int samples_per_symbol, int padding)
        : gr::block("phyfec_burst_transmitter", io_signature::make(0, 0, 0),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          burst_source(padding)
    {
        phyfec_error error;
        d_modem = own(phyfec_burst_transmitter_create(description.c_str(), modulation.c_str(),
                                                      samples_per_symbol, &error),
                      phyfec_burst_transmitter_destroy, error);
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

private:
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

    size_t load(const pdu &in) override
    {
        if (const std::optional<std::string> due = d_changes.take(d_loaded))
            change(due->c_str(), nullptr);
        const std::lock_guard lock(d_lock);
        size_t bytes = 0, samples = 0;
        const uint8_t *message = pmt::u8vector_elements(in.data, bytes);
        phyfec_error error;
        const std::optional<phyfec_burst_control> control = read_control(in);
        if (control
                ? phyfec_burst_transmitter_load_coded(
                      d_modem.get(), &*control, message, control->feedback ? 0 : bytes,
                      unsigned(number(in.meta, "qm", 2)), &samples, &error)
                : phyfec_burst_transmitter_load(d_modem.get(), message, bytes, &samples, &error))
            raise(error);
        return samples;
    }

    size_t read(gr_complex *out, size_t room) override
    {
        const std::lock_guard lock(d_lock);
        return phyfec_burst_transmitter_read(d_modem.get(), reinterpret_cast<float *>(out), room);
    }

    std::mutex d_lock;
    owner<phyfec_burst_transmitter> d_modem{nullptr, nullptr};
    code_schedule<std::string> d_changes; /* whose frames are bursts */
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

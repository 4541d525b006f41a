/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Mapper and Soft Demapper blocks. */
#include "framed_block.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/mapping.h>
#include <phyfec/constellation.h>

#include <cmath>

namespace gr::phyfec
{
namespace
{

/* A framed block whose frame is one symbol. */
class symbol_block : public framed_block
{
protected:
    symbol_block(const std::string &modulation, const std::string &frame_tag)
        : framed_block(frame_tag)
    {
        phyfec_error error;
        d_bits = phyfec_modulation_bits(modulation.c_str(), &error);
        d_constellation = own(d_bits ? phyfec_constellation_create(d_bits, &error) : nullptr,
                              phyfec_constellation_destroy, error);
    }

    unsigned d_bits;
    owner<phyfec_constellation> d_constellation{nullptr, nullptr};
};

class mapper_impl final : public mapper, public symbol_block
{
public:
    mapper_impl(const std::string &modulation, const std::string &frame_tag)
        : gr::block("phyfec_mapper", io_signature::make(1, 1, 1),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          symbol_block(modulation, frame_tag)
    {
        set_frame_sizes(d_bits, 1);
    }

private:
    void process(const void *in, size_t symbols, void *out, uint64_t /*out_offset*/) override
    {
        phyfec_constellation_map(d_constellation.get(), static_cast<const uint8_t *>(in), symbols,
                                 static_cast<float *>(out));
    }
};

class soft_demapper_impl final : public soft_demapper, public symbol_block
{
public:
    soft_demapper_impl(const std::string &modulation, float noise_variance,
                       const std::string &variance_tag, int window, const std::string &frame_tag)
        : gr::block("phyfec_soft_demapper", io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(float))),
          symbol_block(modulation, frame_tag), d_variance(noise_variance), d_window(window)
    {
        if (window && (window < shortest_window || window > longest_window))
            throw std::invalid_argument("estimate_window=" + std::to_string(window) +
                                        " is neither 0 nor from 32 to 1048576 symbols");
        if (!variance_tag.empty())
            set_control_tag(pmt::intern(variance_tag));
        set_frame_sizes(1, d_bits);
    }

    void set_noise_variance(float variance) override { d_variance = variance; }
    float noise_variance() const override { return d_variance; }

private:
    static constexpr int shortest_window = 32, longest_window = 1 << 20;

    size_t before_frames(const pmt::pmt_t &tag) override
    {
        if (pmt::is_real(tag) || pmt::is_integer(tag))
            d_variance = static_cast<float>(pmt::to_double(tag));
        else if (!pmt::is_null(tag))
            d_logger->warn("ignored a noise variance tag that is not a number");
        return d_window ? d_due - d_seen.size() : SIZE_MAX;
    }

    void process(const void *in, size_t count, void *out, uint64_t /*out_offset*/) override
    {
        phyfec_constellation_demap(d_constellation.get(), static_cast<const float *>(in), count,
                                   d_variance, static_cast<float *>(out));
        if (d_window)
            estimate(static_cast<const gr_complex *>(in), count);
    }

    /* The first runs are short, so that the starting value is soon replaced. */
    void estimate(const gr_complex *symbols, size_t count)
    {
        d_seen.insert(d_seen.end(), symbols, symbols + count);
        if (d_seen.size() < d_due)
            return;
        const float variance = phyfec_constellation_estimate_variance(
            d_constellation.get(), reinterpret_cast<const float *>(d_seen.data()), d_seen.size());
        if (!std::isnan(variance))
            d_variance = variance;
        d_seen.clear();
        d_due = std::min(2 * d_due, d_window);
    }

    std::atomic<float> d_variance;
    const size_t d_window;
    size_t d_due = shortest_window;
    std::vector<gr_complex> d_seen;
};

} // namespace

mapper::sptr mapper::make(const std::string &modulation, const std::string &frame_tag)
{
    return gnuradio::make_block_sptr<mapper_impl>(modulation, frame_tag);
}

soft_demapper::sptr soft_demapper::make(const std::string &modulation, float noise_variance,
                                        const std::string &variance_tag, int estimate_window,
                                        const std::string &frame_tag)
{
    return gnuradio::make_block_sptr<soft_demapper_impl>(modulation, noise_variance, variance_tag,
                                                         estimate_window, frame_tag);
}

} // namespace gr::phyfec

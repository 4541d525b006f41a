/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Mapper and Soft Demapper blocks. */
#include "live_changes.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/mapping.h>
#include <phyfec/constellation.h>

#include <cmath>

namespace gr::phyfec
{
namespace
{

struct made_constellation {
    explicit made_constellation(const modulation &given)
    {
        phyfec_error error;
        phyfec_constellation *made = nullptr;
        if (given.points.empty()) {
            bits = phyfec_modulation_bits(given.name.c_str(), &error);
            made = bits ? phyfec_constellation_create(bits, &error) : nullptr;
        } else {
            bits = static_cast<unsigned>(__builtin_ctzl(given.points.size()));
            made = phyfec_constellation_create_from(
                reinterpret_cast<const float *>(given.points.data()), given.points.size(), &error);
        }
        object = own(made, phyfec_constellation_destroy, error);
        format = "modulation " + std::to_string(bits);
        for (const gr_complex &point : given.points)
            format += " " + std::to_string(point.real()) + " " + std::to_string(point.imag());
    }

    unsigned bits;
    std::shared_ptr<phyfec_constellation> object;
    std::string format;
};

/* A framed block whose frame is one symbol. */
class symbol_block : public framed_block, public live_changes
{
public:
    bool start() override
    {
        find_leader(*this);
        return framed_block::start();
    }

protected:
    symbol_block(const made_constellation &first, const std::string &frame_tag, bool sending)
        : framed_block(frame_tag), live_changes(first.format), d_sending(sending)
    {
        use(first);
    }

    void change(const made_constellation &next)
    {
        request({next.format, [this, next] { use(next); }});
    }

    size_t before_frames(const pmt::pmt_t & /*control*/) override
    {
        return frames_left_in_packet() ? frames_left_in_packet() : apply_changes(frames_done());
    }

    std::shared_ptr<phyfec_constellation> d_constellation;

private:
    void use(const made_constellation &made)
    {
        d_constellation = made.object;
        set_frame_sizes(d_sending ? made.bits : 1, d_sending ? 1 : made.bits);
    }

    const bool d_sending;
};

class mapper_impl final : public mapper, public symbol_block
{
public:
    mapper_impl(const modulation &first, const std::string &frame_tag)
        : gr::block("phyfec_mapper", io_signature::make(1, 1, 1),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          symbol_block(made_constellation(first), frame_tag, true)
    {
    }

    void set_modulation(const modulation &next) override { change(made_constellation(next)); }

private:
    bool pads_stream() const override { return true; }

    void process(const void *in, size_t symbols, void *out, uint64_t /*out_offset*/) override
    {
        phyfec_constellation_map(d_constellation.get(), static_cast<const uint8_t *>(in), symbols,
                                 static_cast<float *>(out));
    }
};

class soft_demapper_impl final : public soft_demapper, public symbol_block
{
public:
    soft_demapper_impl(const modulation &first, float noise_variance,
                       const std::string &variance_tag, int window, const std::string &frame_tag)
        : gr::block("phyfec_soft_demapper", io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(float))),
          symbol_block(made_constellation(first), frame_tag, false), d_variance(noise_variance),
          d_window(window)
    {
        if (window && (window < shortest_window || window > longest_window))
            throw std::invalid_argument("estimate_window=" + std::to_string(window) +
                                        " is neither 0 nor from 32 to 1048576 symbols");
        if (!variance_tag.empty())
            set_control_tag(pmt::intern(variance_tag));
    }

    void set_modulation(const modulation &next) override { change(made_constellation(next)); }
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
        return std::min(symbol_block::before_frames(tag),
                        d_window ? d_due - d_seen.size() : SIZE_MAX);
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

mapper::sptr mapper::make(const modulation &first, const std::string &frame_tag)
{
    return gnuradio::make_block_sptr<mapper_impl>(first, frame_tag);
}

soft_demapper::sptr soft_demapper::make(const modulation &first, float noise_variance,
                                        const std::string &variance_tag, int estimate_window,
                                        const std::string &frame_tag)
{
    return gnuradio::make_block_sptr<soft_demapper_impl>(first, noise_variance, variance_tag,
                                                         estimate_window, frame_tag);
}

} // namespace gr::phyfec

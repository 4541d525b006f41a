/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Rate Matcher and Rate Dematcher blocks. */
#include "live_changes.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/rate_matcher.h>
#include <phyfec/rate_matcher.h>

namespace gr::phyfec
{
namespace
{

class matching_block : public changing_block
{
protected:
    matching_block(const std::string &description, const std::string &frame_tag, bool sending)
        : changing_block(description, frame_tag), d_sending(sending)
    {
        use(create(description));
    }

    setting prepare(const std::string &description, bool /*by_message*/) override
    {
        const std::shared_ptr<phyfec_rate_matcher> made = create(description);
        return {description, [this, made] { use(made); }};
    }

    packet_end end_packet(size_t /*frames*/, size_t rest) override { return carry_filler(rest); }

    std::shared_ptr<phyfec_rate_matcher> d_matcher;
    size_t d_codeword_bits = 0, d_sent_bits = 0;

private:
    void use(std::shared_ptr<phyfec_rate_matcher> matcher)
    {
        d_matcher = std::move(matcher);
        d_codeword_bits = phyfec_rate_matcher_codeword_bits(d_matcher.get());
        d_sent_bits = phyfec_rate_matcher_sent_bits(d_matcher.get());
        set_frame_sizes(d_sending ? d_codeword_bits : d_sent_bits,
                        d_sending ? d_sent_bits : d_codeword_bits);
    }

    const bool d_sending;

    static owner<phyfec_rate_matcher> create(const std::string &description)
    {
        phyfec_error error;
        return own(phyfec_rate_matcher_create(description.c_str(), &error),
                   phyfec_rate_matcher_destroy, error);
    }
};

class rate_matcher_impl final : public rate_matcher, public matching_block
{
public:
    rate_matcher_impl(const std::string &description, const std::string &frame_tag)
        : gr::block("phyfec_rate_matcher", io_signature::make(1, 1, 1),
                    io_signature::make(1, 1, 1)),
          matching_block(description, frame_tag, true)
    {
    }

    void set_code(const std::string &description) override { request(prepare(description, false)); }

private:
    void process(const void *in, size_t frames, void *out, uint64_t /*out_offset*/) override
    {
        for (size_t i = 0; i < frames; i++)
            phyfec_rate_match(d_matcher.get(),
                              static_cast<const uint8_t *>(in) + i * d_codeword_bits,
                              static_cast<uint8_t *>(out) + i * d_sent_bits);
    }
};

class rate_dematcher_impl final : public rate_dematcher, public matching_block
{
public:
    rate_dematcher_impl(const std::string &description, const std::string &frame_tag)
        : gr::block("phyfec_rate_dematcher", io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(1, 1, sizeof(float))),
          matching_block(description, frame_tag, false)
    {
    }

    void set_code(const std::string &description) override { request(prepare(description, false)); }

private:
    void process(const void *in, size_t frames, void *out, uint64_t /*out_offset*/) override
    {
        for (size_t i = 0; i < frames; i++)
            phyfec_rate_dematch(
                d_matcher.get(),
                phyfec_soft_float32(static_cast<const float *>(in) + i * d_sent_bits),
                static_cast<float *>(out) + i * d_codeword_bits);
    }
};

} // namespace

rate_matcher::sptr rate_matcher::make(const std::string &description, const std::string &frame_tag)
{
    return gnuradio::make_block_sptr<rate_matcher_impl>(description, frame_tag);
}

rate_dematcher::sptr rate_dematcher::make(const std::string &description,
                                          const std::string &frame_tag)
{
    return gnuradio::make_block_sptr<rate_dematcher_impl>(description, frame_tag);
}

} // namespace gr::phyfec

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "live_changes.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/soft_decoder.h>
#include <phyfec/soft_output.h>

namespace gr::phyfec
{
namespace
{

using shared_output = std::shared_ptr<phyfec_soft_output>;

shared_output create(const std::string &description)
{
    phyfec_error error;
    return own(phyfec_soft_output_create(description.c_str(), &error), phyfec_soft_output_destroy,
               error);
}

const phyfec_code_info &info_of(const shared_output &decoder)
{
    return *phyfec_soft_output_describe(decoder.get());
}

class soft_decoder_impl final : public soft_decoder, public changing_block
{
public:
    soft_decoder_impl(const shared_output &first, const std::string &frame_tag, bool extrinsic)
        : gr::block("phyfec_soft_decoder", io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(1, 1, sizeof(float))),
          changing_block(format_of(info_of(first)), frame_tag), d_extrinsic(extrinsic)
    {
        use(first);
    }

    void set_code(const std::string &description) override { request(prepare(description, false)); }

private:
    void use(const shared_output &decoder)
    {
        d_decoder = decoder;
        set_frame_sizes(info_of(decoder).coded_bits, info_of(decoder).coded_bits);
    }

    setting prepare(const std::string &description, bool /*by_message*/) override
    {
        const shared_output made = create(description);
        return {format_of(info_of(made)), [this, made] { use(made); }};
    }

    packet_end end_packet(size_t /*frames*/, size_t rest) override { return carry_filler(rest); }

    void process(const void *in, size_t frames, void *out, uint64_t /*out_offset*/) override
    {
        phyfec_soft_output_decode(d_decoder.get(), {in, PHYFEC_SOFT_FLOAT32}, frames, d_extrinsic,
                                  static_cast<float *>(out));
    }

    shared_output d_decoder;
    const bool d_extrinsic;
};

} // namespace

soft_decoder::sptr soft_decoder::make(const std::string &code, const std::string &frame_tag,
                                      bool extrinsic)
{
    return gnuradio::make_block_sptr<soft_decoder_impl>(create(code), frame_tag, extrinsic);
}

} // namespace gr::phyfec

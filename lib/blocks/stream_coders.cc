/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Encoder and Decoder blocks. */
#include "framed_block.h"
#include "messages.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/decoder.h>
#include <gnuradio/phyfec/encoder.h>

#include <mutex>

namespace gr::phyfec
{
namespace
{

/* A framed block whose code can be changed between frames. */
class coding_block : public framed_block
{
protected:
    coding_block(const std::string &description, const std::string &frame_tag, int threads)
        : framed_block(frame_tag), d_code(description, threads), d_threads(threads)
    {
        message_port_register_in(pmt::mp("code"));
        set_msg_handler(pmt::mp("code"),
                        guarded(d_logger, d_bad_changes, [this](const pmt::pmt_t &message) {
                            schedule(read_code_change(message));
                        }));
    }

    void schedule(const code_change &change)
    {
        code next(change.description, d_threads);
        const std::lock_guard lock(d_lock);
        d_changes.insert_or_assign(change.frame.value_or(frames_done()), std::move(next));
    }

    size_t before_frames(const pmt::pmt_t &control) override
    {
        if (!pmt::is_null(control))
            follow(control);
        const std::lock_guard lock(d_lock);
        while (!d_changes.empty() && d_changes.begin()->first <= frames_done()) {
            d_code = std::move(d_changes.begin()->second);
            d_changes.erase(d_changes.begin());
            d_code.reset(frames_done());
            code_changed();
        }
        return d_changes.empty() ? SIZE_MAX : d_changes.begin()->first - frames_done();
    }

    virtual void code_changed() = 0;

    code d_code;
    const int d_threads;

private:
    void follow(const pmt::pmt_t &tag_value)
    {
        try {
            schedule(read_code_change(tag_value));
        } catch (const std::exception &error) {
            d_logger->warn("ignored a phyfec_code tag: {:s}", error.what());
        }
    }

    std::mutex d_lock;
    std::map<uint64_t, code> d_changes; /* by their first frame */
    std::atomic<uint64_t> d_bad_changes{0};
};

class encoder_impl final : public encoder, public coding_block
{
public:
    encoder_impl(const std::string &description, const std::string &frame_tag)
        : gr::block("phyfec_encoder", io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          coding_block(description, frame_tag, 1)
    {
        replace_tag(code_key());
        set_frame_sizes(d_code.payload_bits(), d_code.coded_bits());
    }

    void set_code(const std::string &description) override { schedule({description, {}}); }
    uint64_t frames() const override { return frames_done(); }
    uint64_t dropped() const override { return items_dropped(); }

private:
    void code_changed() override
    {
        set_frame_sizes(d_code.payload_bits(), d_code.coded_bits());
        d_announce = true;
    }

    void process(const void *in, size_t frames, void *out, uint64_t out_offset) override
    {
        if (std::exchange(d_announce, false))
            add_item_tag(0, out_offset, code_key(), pmt::mp(d_code.description()));
        const auto *payload = static_cast<const uint8_t *>(in);
        auto *coded = static_cast<uint8_t *>(out);
        phyfec_error error;
        if (phyfec_code_encode(d_code.get(), payload, frames, coded, &error) == PHYFEC_SUCCESS)
            return;
        if (!std::exchange(d_warned, true))
            d_logger->error(
                "{:s}. Using the lowest bit of each; unpack the bytes before this block",
                error.message);
        std::vector<uint8_t> low_bits(payload, payload + frames * d_code.payload_bits());
        for (uint8_t &bit : low_bits)
            bit &= 1;
        d_code.encode(low_bits.data(), frames, coded);
    }

    bool d_announce = false, d_warned = false;
};

class decoder_impl final : public decoder, public coding_block
{
public:
    decoder_impl(const std::string &description, const std::string &frame_tag, int threads,
                 bool int8, bool details, bool follow_tags, bool tag_accepted)
        : gr::block("phyfec_decoder", io_signature::make(1, 1, int8 ? 1 : sizeof(float)),
                    io_signature::make(1, 1, 1)),
          coding_block(description, frame_tag, threads),
          d_type(int8 ? PHYFEC_SOFT_INT8 : PHYFEC_SOFT_FLOAT32),
          d_figures(details ? ~0u : identifying_figures), d_tag_accepted(tag_accepted)
    {
        message_port_register_out(d_segments_port);
        d_verdict_tag.key = verdict_key();
        replace_tag(verdict_key());
        if (follow_tags)
            set_control_tag(code_key());
        code_changed();
    }

    void set_code(const std::string &description) override { schedule({description, {}}); }
    uint64_t frames() const override { return frames_done(); }
    std::map<std::string, uint64_t> verdicts() const override { return d_counts.by_name(); }
    uint64_t dropped() const override { return items_dropped(); }

private:
    /* A tag costs a tenth of what a short frame does, so the others are on request. */
    static constexpr unsigned identifying_figures =
        1u << PHYFEC_FIGURE_RNTI | 1u << PHYFEC_FIGURE_PORTS | 1u << PHYFEC_FIGURE_BLOCK_ID;

    void code_changed() override
    {
        set_frame_sizes(d_code.coded_bits(), d_code.payload_bits(), 4 * size_t(d_threads));
        const phyfec_segment_listener listener{publish_segment, this};
        phyfec_code_listen(d_code.get(), d_code.info().segments > 1 ? &listener : nullptr);
    }

    static void publish_segment(void *user, uint64_t frame, size_t segment, phyfec_verdict verdict,
                                const uint8_t *payload, size_t bits)
    {
        auto *self = static_cast<decoder_impl *>(user);
        if (phyfec_verdict_accepted(verdict))
            self->message_port_pub(self->d_segments_port,
                                   segment_pdu(pmt::make_dict(), frame, segment, verdict,
                                               write_bits(payload, bits, false)));
    }

    void process(const void *in, size_t frames, void *out, uint64_t out_offset) override
    {
        d_results.resize(frames);
        d_code.decode({in, d_type}, frames, static_cast<uint8_t *>(out), d_results.data());
        for (const phyfec_result &result : d_results) {
            d_counts.add(result.verdict);
            if (d_tag_accepted || !phyfec_verdict_accepted(result.verdict))
                tag_frame(out_offset, result);
            out_offset += d_code.payload_bits();
        }
    }

    void tag_frame(uint64_t offset, const phyfec_result &result)
    {
        d_verdict_tag.offset = offset;
        d_verdict_tag.value = verdict_symbol(result.verdict);
        add_item_tag(0, d_verdict_tag);
        for (const auto &[key, value] : result_details(d_code.info(), result, d_figures))
            add_item_tag(0, offset, key, value);
    }

    const phyfec_soft_type d_type;
    const unsigned d_figures;
    const bool d_tag_accepted;
    const pmt::pmt_t d_segments_port = pmt::mp("segments");
    std::vector<phyfec_result> d_results;
    gr::tag_t d_verdict_tag;
    verdict_counts d_counts;
};

} // namespace

encoder::sptr encoder::make(const std::string &code, const std::string &frame_tag)
{
    return gnuradio::make_block_sptr<encoder_impl>(code, frame_tag);
}

decoder::sptr decoder::make(const std::string &code, const std::string &frame_tag, int threads,
                            bool int8, bool details, bool follow_tags, bool tag_accepted)
{
    return gnuradio::make_block_sptr<decoder_impl>(code, frame_tag, threads, int8, details,
                                                   follow_tags, tag_accepted);
}

} // namespace gr::phyfec

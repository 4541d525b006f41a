/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Encoder and Decoder blocks. */
#include "code_changes.h"
#include "framed_block.h"
#include "input_hint.h"
#include "message_block.h"
#include "messages.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/decoder.h>
#include <gnuradio/phyfec/encoder.h>

namespace gr::phyfec
{
namespace
{

/* A framed block whose code can be changed between frames. */
class coding_block : public framed_block, public message_block
{
protected:
    coding_block(const std::string &description, const std::string &frame_tag, int threads)
        : framed_block(frame_tag), d_code(description, threads), d_threads(threads)
    {
        listen("code", [this](const auto &message) { schedule(read_code_change(message)); });
    }

    void schedule(const code_change &change)
    {
        code made(change.description, d_threads);
        d_changes.add(change, frames_done(), std::move(made));
    }

    size_t before_frames(const pmt::pmt_t &control) override
    {
        if (!pmt::is_null(control))
            guarded([&] { follow(read_code_change(control)); });
        if (std::optional<code> due = d_changes.take(frames_done())) {
            release_held();
            d_code = std::move(*due);
            d_code.reset(frames_done());
            code_changed();
        }
        return d_changes.frames_before_next(frames_done());
    }

    virtual void code_changed() = 0;

    code d_code;
    const int d_threads;

private:
    /* Packets that were PDUs each repeat the mark. */
    void follow(const code_change &change)
    {
        if (change.frame || change.description != d_code.description())
            schedule(change);
    }

    code_schedule<code> d_changes;
};

class encoder_impl final : public encoder, public coding_block
{
public:
    encoder_impl(const std::string &description, const std::string &frame_tag)
        : gr::block("phyfec_encoder", io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          coding_block(description, frame_tag, 1)
    {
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

    void pass_on(const gr::tag_t &tag, size_t place) override
    {
        if (!is_code_mark(tag.key))
            return add_item_tag(0, tag);
        gr::tag_t mark = tag;
        mark.offset = place;
        add_item_tag(0, tag.offset, outer_code_key(), wrap_marks({mark}));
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
        std::vector<uint8_t> low_bits(payload, payload + frames * d_code.payload_bits());
        for (uint8_t &bit : low_bits)
            bit &= 1;
        const bool were_bits = std::equal(low_bits.begin(), low_bits.end(), payload);
        if (!std::exchange(d_warned, true))
            d_logger->error(
                "{:s}. {:s}", error.message,
                were_bits ? "The receiver will reject it"
                          : "Using the lowest bit of each; unpack the bytes before this block");
        if (!were_bits)
            phyfec_code_encode(d_code.get(), low_bits.data(), frames, coded, nullptr);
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
        listen("asked", [this](const auto &message) { d_code.expect(read_asked(message)); });
        d_verdict_tag.key = verdict_key();
        replace_tag(verdict_key());
        replace_tag(untagged_key());
        replace_tag(code_key());
        for (size_t i = 0; i < d_finding_count; i++)
            replace_tag(pmt::mp(phyfec_finding_name(i)));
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
        d_code.expect();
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

    void pass_on(const gr::tag_t &tag, size_t /*place*/) override
    {
        if (tag.key != outer_code_key())
            return add_item_tag(0, tag);
        for (const gr::tag_t &mark : unwrap_marks(tag.value))
            add_item_tag(0, tag.offset + mark.offset % d_code.payload_bits(), mark.key, mark.value);
    }

    void process(const void *in, size_t frames, void *out, uint64_t out_offset) override
    {
        d_results.resize(frames);
        d_findings.resize(frames * d_finding_count);
        phyfec_code_collect(d_code.get(), d_findings.data(), d_finding_count, frames);
        d_code.decode({in, d_type}, frames, static_cast<uint8_t *>(out), d_results.data());
        d_hint.consider(*d_logger, d_code, {in, d_type}, d_results);
        release_held();
        d_held.result = d_results.back();
        if (phyfec_code_hold(d_code.get(), &d_held.result)) {
            hold_last();
            d_held.offset = out_offset + --frames * d_code.payload_bits();
            d_held.findings.assign(&d_findings[frames * d_finding_count],
                                   d_findings.data() + d_findings.size());
        }
        for (size_t i = 0; i < frames; i++, out_offset += d_code.payload_bits()) {
            const phyfec_verdict verdict = d_results[i].verdict;
            d_counts.add(verdict);
            if (d_tag_accepted || !phyfec_verdict_accepted(verdict))
                tag_frame(out_offset, d_results[i], &d_findings[i * d_finding_count]);
            else if (!i || d_results[i - 1].verdict != verdict)
                tag_run(out_offset, verdict, run_length(i, frames));
        }
    }

    void release_held() override
    {
        const std::optional<uint64_t> offset = std::exchange(d_held.offset, std::nullopt);
        if (!offset)
            return;
        d_counts.add(d_held.result.verdict);
        if (d_tag_accepted || !phyfec_verdict_accepted(d_held.result.verdict))
            tag_frame(*offset, d_held.result, d_held.findings.data());
        else
            tag_run(*offset, d_held.result.verdict, 1);
    }

    size_t run_length(size_t first, size_t frames) const
    {
        size_t end = first;
        while (end < frames && d_results[end].verdict == d_results[first].verdict)
            end++;
        return end - first;
    }

    void tag_run(uint64_t offset, phyfec_verdict verdict, size_t frames)
    {
        add_item_tag(0, offset, untagged_key(),
                     pmt::cons(verdict_symbol(verdict), pmt::from_uint64(frames)));
    }

    void tag_frame(uint64_t offset, const phyfec_result &result, const float *findings)
    {
        d_verdict_tag.offset = offset;
        d_verdict_tag.value = verdict_symbol(result.verdict);
        add_item_tag(0, d_verdict_tag);
        for (const auto &[key, value] : result_details(d_code.info(), result, d_figures))
            add_item_tag(0, offset, key, value);
        for (const auto &[key, value] : finding_details(findings, d_finding_count))
            add_item_tag(0, offset, key, value);
    }

    /* A frame whose block ID is out of sequence waits for the next. */
    struct {
        std::optional<uint64_t> offset;
        phyfec_result result{};
        std::vector<float> findings;
    } d_held;

    const phyfec_soft_type d_type;
    const unsigned d_figures;
    const bool d_tag_accepted;
    const pmt::pmt_t d_segments_port = pmt::mp("segments");
    const size_t d_finding_count = phyfec_finding_count();
    std::vector<phyfec_result> d_results;
    std::vector<float> d_findings;
    gr::tag_t d_verdict_tag;
    verdict_counts d_counts;
    input_hint d_hint;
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

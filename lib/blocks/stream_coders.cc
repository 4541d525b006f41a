/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Encoder and Decoder blocks. */
#include "input_hint.h"
#include "live_changes.h"
#include "messages.h"
#include "soft_input.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/decoder.h>
#include <gnuradio/phyfec/encoder.h>

namespace gr::phyfec
{
namespace
{

class coding_block : public changing_block
{
protected:
    coding_block(code first, const std::string &frame_tag, int threads, bool packed_in,
                 bool packed_out)
        : changing_block(format_of(first.info()), frame_tag, packed_in, packed_out),
          d_code(std::move(first)), d_threads(threads)
    {
    }

    setting prepare(const std::string &description, bool by_message) override
    {
        const auto made = std::make_shared<code>(description, d_threads);
        return {format_of(made->info()), [this, made, by_message] {
                    if (!by_message && made->description() == d_code.description())
                        return;
                    const bool news =
                        by_message || format_of(made->info()) != format_of(d_code.info());
                    release_held();
                    d_code = std::move(*made);
                    d_code.reset(frames_done());
                    code_changed(news);
                }};
    }

    bool has_already(const std::string &description) const override
    {
        return description == d_code.description();
    }

    /* With set_code, a decoder has keys of its own, so a change of those alone is no news. */
    virtual void code_changed(bool news) = 0;

    code d_code;
    const int d_threads;
};

class encoder_impl final : public encoder, public coding_block
{
public:
    encoder_impl(const std::string &description, const std::string &frame_tag, bool packed,
                 bool packed_coded)
        : gr::block("phyfec_encoder", io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          coding_block(code(description), frame_tag, 1, packed, packed_coded)
    {
        code_changed(false);
    }

    void set_code(const std::string &description) override { request(prepare(description, false)); }
    uint64_t frames() const override { return frames_done(); }
    uint64_t dropped() const override { return items_dropped(); }

private:
    void code_changed(bool news) override
    {
        set_frame_sizes(d_code.payload_bits(), d_code.coded_bits());
        d_announce |= news;
    }

    bool pads_stream() const override { return true; }

    /* The filler also makes the packet whole bytes. */
    packet_end end_packet(size_t frames, size_t /*rest*/) override
    {
        const size_t bits = (frames + 1) * d_code.coded_bits();
        const bool marked = d_code.coded_bits() >= most_filler;
        return {true, marked, marked ? least_filler + -bits % 8 : 0};
    }

    void pass_on(const gr::tag_t &tag, size_t place) override
    {
        if (!is_code_mark(tag.key))
            return put_tag(tag);
        gr::tag_t mark = tag;
        mark.offset = place;
        put_tag(tag.offset, outer_code_key(), wrap_marks({mark}));
    }

    void process(const void *in, size_t frames, void *out, uint64_t out_offset) override
    {
        if (std::exchange(d_announce, false))
            put_tag(out_offset, code_key(), pmt::mp(d_code.description()));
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
                 soft_input::form form, bool details, bool follow_tags, bool tag_accepted,
                 bool packed)
        : gr::block("phyfec_decoder", io_signature::make(1, 1, soft_input::item_size(form)),
                    io_signature::make(1, 1, 1)),
          coding_block(code(description, threads), frame_tag, threads, form == soft_input::packed,
                       packed),
          d_form(form), d_figures(details ? ~0u : identifying_figures), d_tag_accepted(tag_accepted)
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
        let_frames_overrule_tags();
        code_changed(false);
    }

    void set_code(const std::string &description) override { request(prepare(description, false)); }
    uint64_t frames() const override { return frames_done(); }
    std::map<std::string, uint64_t> verdicts() const override { return d_counts.by_name(); }
    uint64_t dropped() const override { return items_dropped(); }

private:
    /* A tag costs a tenth of what a short frame does, so the others are on request. */
    static constexpr unsigned identifying_figures =
        1u << PHYFEC_FIGURE_RNTI | 1u << PHYFEC_FIGURE_PORTS | 1u << PHYFEC_FIGURE_BLOCK_ID;

    void code_changed(bool /*news*/) override
    {
        d_trial.reset();
        set_frame_sizes(d_code.coded_bits(), d_code.payload_bits(), 4 * size_t(d_threads));
        d_code.expect();
        const phyfec_segment_listener listener{publish_segment, this};
        phyfec_code_listen(d_code.get(), d_code.info().segments > 1 ? &listener : nullptr);
    }

    packet_end end_packet(size_t /*frames*/, size_t /*rest*/) override { return {}; }

    size_t trim_packet(const char *out, size_t items, size_t rest) override
    {
        if (rest < least_filler || rest >= most_filler || d_code.coded_bits() < most_filler)
            return items;
        size_t marker = items - 1;
        while (!out[marker] && marker > items - d_code.payload_bits() + 1)
            marker--;
        return marker;
    }

    phyfec_soft read(const void *in, size_t frames)
    {
        return d_input.read(d_form, in, frames * d_code.coded_bits());
    }

    /* On a code of its own, so that block IDs are not counted. */
    bool is_frame(const void *in) override
    {
        if (!d_trial)
            d_trial.emplace(d_code.description());
        std::vector<uint8_t> payload(d_code.payload_bits());
        phyfec_result result;
        d_trial->reset(d_trials += 2);
        d_trial->expect();
        d_trial->decode(read(in, 1), 1, payload.data(), &result);
        return result.verdict == PHYFEC_OK;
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
            return put_tag(tag);
        for (const gr::tag_t &mark : unwrap_marks(tag.value))
            put_tag(tag.offset + mark.offset % d_code.payload_bits(), mark.key, mark.value);
    }

    void process(const void *in, size_t frames, void *out, uint64_t out_offset) override
    {
        d_results.resize(frames);
        d_findings.resize(frames * d_finding_count);
        phyfec_code_collect(d_code.get(), d_findings.data(), d_finding_count, frames);
        const phyfec_soft soft = read(in, frames);
        d_code.decode(soft, frames, static_cast<uint8_t *>(out), d_results.data());
        d_hint.consider(*d_logger, d_code, soft, d_results);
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
        put_tag(offset, untagged_key(),
                pmt::cons(verdict_symbol(verdict), pmt::from_uint64(frames)));
    }

    void tag_frame(uint64_t offset, const phyfec_result &result, const float *findings)
    {
        d_verdict_tag.offset = offset;
        d_verdict_tag.value = verdict_symbol(result.verdict);
        put_tag(d_verdict_tag);
        for (const auto &[key, value] : result_details(d_code.info(), result, d_figures))
            put_tag(offset, key, value);
        for (const auto &[key, value] : finding_details(findings, d_finding_count))
            put_tag(offset, key, value);
    }

    /* A frame whose block ID is out of sequence waits for the next. */
    struct {
        std::optional<uint64_t> offset;
        phyfec_result result{};
        std::vector<float> findings;
    } d_held;

    std::optional<code> d_trial;
    uint64_t d_trials = 0;
    soft_input d_input;
    const soft_input::form d_form;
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

encoder::sptr encoder::make(const std::string &code, const std::string &frame_tag, bool packed,
                            bool packed_coded)
{
    return gnuradio::make_block_sptr<encoder_impl>(code, frame_tag, packed, packed_coded);
}

decoder::sptr decoder::make(const std::string &code, const std::string &frame_tag, int threads,
                            bool int8, bool details, bool follow_tags, bool tag_accepted,
                            bool packed, bool packed_coded, const std::string &input)
{
    const soft_input::form form = !input.empty() ? soft_input::named(input)
                                  : packed_coded ? soft_input::packed
                                  : int8         ? soft_input::int8
                                                 : soft_input::float32;
    return gnuradio::make_block_sptr<decoder_impl>(code, frame_tag, threads, form, details,
                                                   follow_tags, tag_accepted, packed);
}

} // namespace gr::phyfec

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Guard Inserter and False-Detection Checker blocks. */
#include "live_changes.h"
#include "messages.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/guard.h>
#include <phyfec/guard.h>

#include <utility>

namespace gr::phyfec
{
namespace
{

class guarding_block : public changing_block
{
protected:
    guarding_block(const std::string &description, const std::string &frame_tag)
        : changing_block(format_of(code(description).info()), frame_tag),
          d_guard(create(description)), d_info(*phyfec_guard_describe(d_guard.get()))
    {
    }

    setting prepare(const std::string &description, bool /*by_message*/) override
    {
        const std::shared_ptr<phyfec_guard> made = create(description);
        return {format_of(code(description).info()), [this, made] {
                    release_held();
                    d_guard = made;
                    d_info = *phyfec_guard_describe(made.get());
                    set_sizes();
                }};
    }

    virtual void set_sizes() = 0;

    std::shared_ptr<phyfec_guard> d_guard;
    phyfec_guard_info d_info;

private:
    static owner<phyfec_guard> create(const std::string &description)
    {
        phyfec_error error;
        return own(phyfec_guard_create(description.c_str(), &error), phyfec_guard_destroy, error);
    }
};

class guard_inserter_impl final : public guard_inserter, public guarding_block
{
public:
    guard_inserter_impl(const std::string &description, const std::string &frame_tag)
        : gr::block("phyfec_guard_inserter", io_signature::make(1, 1, 1),
                    io_signature::make(1, 1, 1)),
          guarding_block(description, frame_tag)
    {
        set_sizes();
    }

    void set_code(const std::string &description) override { request(prepare(description, false)); }

private:
    void set_sizes() override { set_frame_sizes(d_info.payload_bits, d_info.information_bits); }
    bool pads_stream() const override { return true; }

    void process(const void *in, size_t frames, void *out, uint64_t /*out_offset*/) override
    {
        phyfec_guard_insert(d_guard.get(), static_cast<const uint8_t *>(in), frames, frames_done(),
                            static_cast<uint8_t *>(out));
    }
};

class checker_impl final : public false_detection_checker, public guarding_block
{
public:
    checker_impl(const std::string &description, bool codewords, const std::string &frame_tag)
        : gr::block("phyfec_false_detection_checker", io_signature::make(1, 1, 1),
                    io_signature::make(1, 1, 1)),
          guarding_block(description, frame_tag),
          d_input(codewords ? PHYFEC_GUARD_CODEWORD : PHYFEC_GUARD_INFORMATION)
    {
        replace_tag(verdict_key());
        replace_tag(untagged_key());
        if (d_info.has_ids)
            replace_tag(d_id_key);
        set_sizes();
    }

    /* These decoders give information bits, so codewords could only be a slip. */
    bool start() override
    {
        const std::vector<gr::block_sptr> before = blocks_before(*this);
        const gr::block &source = *before[before.size() > 1 && before[0]->name() == "interleave"];
        if (source.name() == "phyfec_decoder" || source.name().rfind("fec_", 0) == 0)
            d_input = source.relative_rate() < 1 ? PHYFEC_GUARD_INFORMATION : d_input;
        set_sizes();
        return guarding_block::start();
    }

    void set_code(const std::string &description) override { request(prepare(description, false)); }
    std::map<std::string, uint64_t> verdicts() const override { return d_counts.by_name(); }

private:
    void set_sizes() override
    {
        set_frame_sizes(d_input == PHYFEC_GUARD_CODEWORD ? d_info.codeword_bits
                                                         : d_info.information_bits,
                        d_info.payload_bits);
    }

    /* A decoder upstream knows things that its bits do not show, so its rejections stand. Returns
     * the last frame's. */
    std::optional<phyfec_verdict> keep_rejections(uint64_t out_offset)
    {
        std::optional<phyfec_verdict> last;
        for (const gr::tag_t &tag : replaced_tags()) {
            phyfec_result &result = d_results[(tag.offset - out_offset) / d_info.payload_bits];
            const std::optional<phyfec_verdict> verdict = read_verdict(tag.value);
            if (verdict && !phyfec_verdict_accepted(*verdict)) {
                result.verdict = *verdict;
                last = &result == &d_results.back() ? verdict : last;
            }
        }
        return last;
    }

    void process(const void *in, size_t frames, void *out, uint64_t out_offset) override
    {
        d_results.resize(frames);
        phyfec_guard_check(d_guard.get(), d_input, static_cast<const uint8_t *>(in), frames,
                           frames_done(), static_cast<uint8_t *>(out), d_results.data());
        release_held();
        d_held_rejection = keep_rejections(out_offset);
        d_held = d_results.back();
        if (phyfec_guard_hold(d_guard.get(), &d_held)) {
            hold_last();
            d_held_offset = out_offset + --frames * d_info.payload_bits;
        }
        for (size_t i = 0; i < frames; i++)
            report(out_offset + i * d_info.payload_bits, d_results[i]);
    }

    void release_held() override
    {
        d_held.verdict = d_held_rejection.value_or(d_held.verdict);
        if (const std::optional<uint64_t> offset = std::exchange(d_held_offset, std::nullopt))
            report(*offset, d_held);
    }

    void report(uint64_t offset, const phyfec_result &result)
    {
        d_counts.add(result.verdict);
        put_tag(offset, verdict_key(), verdict_symbol(result.verdict));
        if (d_info.has_ids)
            put_tag(offset, d_id_key, pmt::from_long(result.block_id));
    }

    phyfec_result d_held{};
    std::optional<phyfec_verdict> d_held_rejection;
    std::optional<uint64_t> d_held_offset;
    phyfec_guard_input d_input;
    const pmt::pmt_t d_id_key = pmt::mp(phyfec_figure_name(PHYFEC_FIGURE_BLOCK_ID));
    std::vector<phyfec_result> d_results;
    verdict_counts d_counts;
};

} // namespace

guard_inserter::sptr guard_inserter::make(const std::string &code, const std::string &frame_tag)
{
    return gnuradio::make_block_sptr<guard_inserter_impl>(code, frame_tag);
}

false_detection_checker::sptr false_detection_checker::make(const std::string &code, bool codewords,
                                                            const std::string &frame_tag)
{
    return gnuradio::make_block_sptr<checker_impl>(code, codewords, frame_tag);
}

} // namespace gr::phyfec

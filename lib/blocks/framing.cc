/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Frame Marker and Frame Synchroniser blocks. */
#include "live_changes.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/framing.h>
#include <phyfec/sync.h>

namespace gr::phyfec
{
namespace
{

class marker_impl final : public frame_marker, public changing_block
{
public:
    marker_impl(const code &first, const std::string &word)
        : gr::block("phyfec_frame_marker", io_signature::make(1, 1, 1),
                    io_signature::make(1, 1, 1)),
          changing_block(format_of(first.info()), ""), d_word(PHYFEC_MAX_SYNC_BITS)
    {
        phyfec_error error;
        d_word.resize(phyfec_sync_word(word.c_str(), d_word.data(), &error));
        if (d_word.empty())
            raise(error);
        set_control_tag(code_key());
        use(first.coded_bits());
    }

    void set_code(const std::string &description) override { request(prepare(description, false)); }

private:
    void use(size_t bits)
    {
        d_bits = bits;
        set_frame_sizes(bits, d_word.size() + bits);
    }

    setting prepare(const std::string &description, bool /*by_message*/) override
    {
        const code next(description);
        return {format_of(next.info()), [this, bits = next.coded_bits()] { use(bits); }};
    }

    size_t before_frames(const pmt::pmt_t &control) override
    {
        d_mark = pmt::is_null(control) ? d_mark : control;
        return changing_block::before_frames(control);
    }

    void process(const void *in, size_t frames, void *out, uint64_t out_offset) override
    {
        if (!pmt::is_null(d_mark))
            put_tag(out_offset, code_key(), std::exchange(d_mark, pmt::PMT_NIL));
        auto *to = static_cast<uint8_t *>(out);
        for (size_t i = 0; i < frames; i++)
            to = std::copy_n(static_cast<const uint8_t *>(in) + i * d_bits, d_bits,
                             std::copy(d_word.begin(), d_word.end(), to));
    }

    std::vector<uint8_t> d_word;
    size_t d_bits = 0;
    pmt::pmt_t d_mark = pmt::PMT_NIL;
};

/* It finds its own place in the stream, so it follows no block upstream. */
class sync_impl final : public frame_sync, public message_block, public live_changes
{
public:
    sync_impl(const code &first, std::string word)
        : gr::block("phyfec_frame_sync", io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(1, 1, sizeof(float))),
          live_changes(format_of(first.info())), d_word(std::move(word))
    {
        set_tag_propagation_policy(TPP_DONT);
        prepare(first.description()).apply();
        listen("code",
               [this](const auto &message) { set_code(read_code_change(message).description); });
    }

    void set_code(const std::string &description) override { request(prepare(description)); }
    uint64_t frames() const override { return d_frames; }

    bool check_topology(int /*ninputs*/, int /*noutputs*/) override
    {
        set_output_multiple(buffer_multiple(*this, d_frame.size(), d_frame.size()));
        return true;
    }

    bool start() override
    {
        set_output_multiple(1);
        d_pacer = {};
        d_finished = false;
        return true;
    }

    void forecast(int /*noutput_items*/, gr_vector_int &required) override
    {
        required[0] = d_more || (!d_finished && input_is_over(*this)) ? 0 : 1;
    }

    int general_work(int noutput_items, gr_vector_int &ninput_items,
                     gr_vector_const_void_star &input_items,
                     gr_vector_void_star &output_items) override
    {
        const size_t room = d_pacer.allow(*this, noutput_items);
        d_in = static_cast<const float *>(input_items[0]);
        d_available = ninput_items[0];
        d_taken = 0;
        size_t written = 0;
        while (written < room && (d_left || next_frame(nitems_written(0) + written))) {
            const size_t count = std::min(d_left, room - written);
            std::copy_n(d_frame.data() + d_frame.size() - d_left, count,
                        static_cast<float *>(output_items[0]) + written);
            d_left -= count;
            written += count;
        }
        d_more = written == room;
        consume(0, static_cast<int>(d_taken));
        return static_cast<int>(written);
    }

private:
    static constexpr size_t most_tags = 4096;

    /* With the same format, the values in hand and the place in the stream are kept. */
    setting prepare(const std::string &description)
    {
        phyfec_error error;
        const code next(description);
        const std::shared_ptr<phyfec_sync> made =
            own(phyfec_sync_create(description.c_str(), d_word.c_str(), &error),
                phyfec_sync_destroy, error);
        const std::string format = format_of(next.info());
        return {format, [this, made, format, bits = next.coded_bits()] {
                    if (std::exchange(d_format, format) == format)
                        return;
                    d_sync = made;
                    d_frame.resize(bits);
                    d_first = d_pushed;
                }};
    }

    /* An encoder's mark lies on a sync word: the frames before it are finished first. */
    bool push()
    {
        const uint64_t offset = nitems_read(0) + d_taken;
        size_t count = std::min(d_available - d_taken, d_frame.size());
        get_tags_in_range(d_seen, 0, offset, offset + count, code_key());
        for (const gr::tag_t &mark : d_seen)
            if (mark.offset > offset)
                count = std::min<size_t>(count, mark.offset - offset);
            else
                guarded(
                    [&] { follow(prepare(read_code_change(mark.value).description), d_frames); });
        count = phyfec_sync_push(d_sync.get(), d_in + d_taken, count);
        get_tags_in_range(d_seen, 0, offset, offset + count);
        for (gr::tag_t &tag : d_seen) {
            tag.offset += d_pushed - offset;
            if (!is_length_tag(tag))
                d_tags.push_back(tag);
        }
        while (d_tags.size() > most_tags)
            d_tags.pop_front();
        d_taken += count;
        d_pushed += count;
        return count;
    }

    bool next_frame(uint64_t out_offset)
    {
        apply_changes(d_frames);
        const bool ended = !d_available && input_is_over(*this);
        uint64_t start = 0;
        while (!phyfec_sync_pull(d_sync.get(), ended, d_frame.data(), &start))
            if (d_taken == d_available || !push()) {
                d_finished = ended;
                return false;
            }
        for (; !d_tags.empty() && d_tags.front().offset < d_first + start + d_frame.size();
             d_tags.pop_front()) {
            d_tags.front().offset = out_offset;
            add_item_tag(0, d_tags.front());
        }
        d_left = d_frame.size();
        d_frames++;
        return true;
    }

    const std::string d_word;
    std::string d_format;
    std::shared_ptr<phyfec_sync> d_sync;
    std::vector<float> d_frame;
    size_t d_left = 0;                  /* of it, to be written */
    uint64_t d_pushed = 0, d_first = 0; /* values in all, and before this d_sync */
    std::deque<gr::tag_t> d_tags;       /* at offsets that count so */
    std::vector<gr::tag_t> d_seen;
    const float *d_in = nullptr; /* this call's input */
    size_t d_available = 0, d_taken = 0;
    bool d_more = false, d_finished = false;
    std::atomic<uint64_t> d_frames{0};
    pacer d_pacer;
};

} // namespace

frame_marker::sptr frame_marker::make(const std::string &description, const std::string &sync_word)
{
    return gnuradio::make_block_sptr<marker_impl>(code(description), sync_word);
}

frame_sync::sptr frame_sync::make(const std::string &description, const std::string &sync_word)
{
    return gnuradio::make_block_sptr<sync_impl>(code(description), sync_word);
}

} // namespace gr::phyfec

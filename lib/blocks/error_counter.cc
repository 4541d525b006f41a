/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "live_changes.h"
#include "messages.h"
#include "packing.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/error_counter.h>

#include <cstring>

namespace gr::phyfec
{
namespace
{

/* One input's bits from some point on. */
struct bit_queue {
    void append(const void *items, size_t count, bool packed)
    {
        const size_t held = bits.size();
        bits.resize(held + count * (packed ? 8 : 1));
        if (packed)
            unpack_bytes(items, count, bits.data() + held);
        for (size_t i = 0; !packed && i < count; i++)
            bits[held + i] = static_cast<const uint8_t *>(items)[i] & 1;
    }

    /* Keeps `history` bits before the next. */
    void tidy(size_t history)
    {
        if (next <= history || next - history < bits.size() / 2)
            return;
        bits.erase(bits.begin(), bits.begin() + static_cast<ptrdiff_t>(next - history));
        dropped += next - history;
        next = history;
    }

    size_t left() const { return bits.size() - next; }

    std::vector<uint8_t> bits;
    size_t next = 0;
    uint64_t dropped = 0;
};

class error_counter_impl final : public error_counter, public message_block, public live_changes
{
public:
    error_counter_impl(const code &first, bool packed)
        : gr::block("phyfec_error_counter", io_signature::make(2, 2, 1),
                    io_signature::make(0, 0, 0)),
          live_changes(format_of(first.info())), d_packed(packed), d_bits(first.payload_bits())
    {
        listen("reset", [this](const auto &) { reset(); });
    }

    void set_code(const std::string &description) override
    {
        const code next(description);
        request({format_of(next.info()), [this, bits = next.payload_bits()] { d_bits = bits; }});
    }

    phyfec_sim_counts counts() const override
    {
        const std::lock_guard lock(d_counts_lock);
        return d_counts;
    }

    void reset() override
    {
        const std::lock_guard lock(d_counts_lock);
        d_counts = {};
    }

    bool start() override
    {
        find_leader(*this, 1);
        return true;
    }

    /* The bits sent are taken as they come, or a slow link would hold up its own source. One item
     * is left in each buffer, as the scheduler ends a sink when any input is done and empty. */
    void forecast(int /*noutput_items*/, gr_vector_int &required) override
    {
        const bool busy = has_news(0) || (has_news(1) && d_heard.left() < most_ahead);
        const unsigned awaited = d_heard.left() >= d_bits ? 0 : 1;
        required = {0, 0};
        if (!busy)
            required[awaited] = d_kept[awaited] + 1;
        else if (!has_news(1) && input_is_over(*this, 1, 1) && awaited == 1)
            required[1] = 2;
    }

    int general_work(int /*noutput_items*/, gr_vector_int &ninput_items,
                     gr_vector_const_void_star &input_items,
                     gr_vector_void_star & /*output_items*/) override
    {
        if (d_sent.left() >= most_ahead && is_stalled())
            d_sent.next += most_ahead / 2;
        const bool full = d_sent.left() >= most_ahead;
        if (!full)
            take(0, input_items[0], ninput_items[0], d_sent);
        if (d_heard.left() < most_ahead && take(1, input_items[1], ninput_items[1], d_heard))
            d_heard_at = std::chrono::steady_clock::now();
        else if (full)
            std::this_thread::sleep_for(std::chrono::milliseconds(2));
        while (count_frame()) {
        }
        d_sent.tidy(history_frames * d_bits);
        d_heard.tidy(0);
        return 0;
    }

private:
    static constexpr size_t most_ahead = 1 << 24, history_frames = 16;
    static constexpr size_t least_to_search = 32; /* bits, so that a match is no chance */

    bool is_stalled() const
    {
        return std::chrono::steady_clock::now() - d_heard_at > std::chrono::seconds(2);
    }

    bool has_news(unsigned port) const
    {
        const gr::buffer_reader_sptr input = detail()->input(port);
        const gr::thread::scoped_lock lock(*input->mutex());
        return input->items_available() > d_kept[port];
    }

    bool take(unsigned port, const void *items, int available, bit_queue &queue)
    {
        const int kept = d_kept[port];
        if (available <= kept)
            return false;
        if (port)
            read_verdicts(kept, available);
        queue.append(static_cast<const uint8_t *>(items) + kept, available - kept, d_packed);
        consume(static_cast<int>(port), available - 1);
        d_kept[port] = 1;
        return true;
    }

    void read_verdicts(int from, int to)
    {
        get_tags_in_window(d_tags, 1, from, to, verdict_key());
        const uint64_t held = d_heard.dropped + d_heard.bits.size();
        for (const gr::tag_t &tag : d_tags)
            if (const std::optional<phyfec_verdict> verdict = read_verdict(tag.value))
                d_verdicts.emplace_back(
                    held + (tag.offset - nitems_read(1) - from) * (d_packed ? 8 : 1), *verdict);
    }

    /* A frame without a tag was accepted. In packed bytes, a tag comes up to 7 bits early. */
    phyfec_verdict next_verdict()
    {
        const uint64_t start = d_heard.dropped + d_heard.next;
        phyfec_verdict verdict = PHYFEC_OK;
        for (; !d_verdicts.empty() && d_verdicts.front().first <= start; d_verdicts.pop_front())
            verdict = d_verdicts.front().second;
        return verdict;
    }

    uint64_t distance() const
    {
        const uint8_t *sent = &d_sent.bits[d_sent.next], *heard = &d_heard.bits[d_heard.next];
        uint64_t flips = 0;
        for (size_t i = 0; i < d_bits; i++)
            flips += sent[i] ^ heard[i];
        return flips;
    }

    /* Moves to where the frame was sent, if anywhere near, and returns how many that passes over.
     */
    std::optional<uint64_t> realign()
    {
        const size_t back = std::min(d_sent.next, history_frames * d_bits);
        for (const size_t from : {d_sent.next, d_sent.next - back}) {
            const size_t size = from == d_sent.next ? d_sent.left() : back + d_bits;
            if (const void *found =
                    memmem(&d_sent.bits[from], size, &d_heard.bits[d_heard.next], d_bits)) {
                const size_t at = static_cast<const uint8_t *>(found) - d_sent.bits.data();
                const size_t before = std::exchange(d_sent.next, at);
                return at > before ? (at - before + d_bits / 2) / d_bits : 0;
            }
        }
        return std::nullopt;
    }

    bool count_frame()
    {
        if (!d_heard.left())
            return false;
        apply_changes(d_frames);
        if (d_sent.left() < d_bits || d_heard.left() < d_bits)
            return false;
        const phyfec_verdict verdict = next_verdict();
        const bool accepted = phyfec_verdict_accepted(verdict);
        uint64_t flips = distance(), lost = 0;
        if (accepted && 4 * flips > d_bits && d_bits >= least_to_search)
            if (const std::optional<uint64_t> passed = realign()) {
                lost = d_started ? *passed : 0;
                flips = 0;
            }
        d_started |= accepted && !flips;
        d_sent.next += d_bits;
        d_heard.next += d_bits;
        d_frames++;
        const std::lock_guard lock(d_counts_lock);
        d_counts.frames += 1 + lost;
        d_counts.block_errors += (flips || !accepted) + lost;
        d_counts.undetected += flips && accepted;
        d_counts.bit_errors += flips;
        d_counts.bit_errors_squared += flips * flips;
        d_counts.verdicts[verdict]++;
        d_counts.verdicts[PHYFEC_NO_SIGNAL] += lost;
        return true;
    }

    const bool d_packed;
    size_t d_bits;
    bit_queue d_sent, d_heard;
    int d_kept[2] = {0, 0};
    std::deque<std::pair<uint64_t, phyfec_verdict>> d_verdicts;
    std::vector<gr::tag_t> d_tags;
    std::chrono::steady_clock::time_point d_heard_at = std::chrono::steady_clock::now();
    uint64_t d_frames = 0;
    bool d_started = false; /* frames before the first good one are not missed */
    mutable std::mutex d_counts_lock;
    phyfec_sim_counts d_counts{};
};

} // namespace

error_counter::sptr error_counter::make(const std::string &description, bool packed)
{
    return gnuradio::make_block_sptr<error_counter_impl>(code(description), packed);
}

} // namespace gr::phyfec

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "framed_block.h"

#include "packing.h"

#include <cstring>

namespace gr::phyfec
{

constexpr long longest_packet = 1 << 26;
constexpr size_t longest_symbol = 8; /* in bits; a tag that crosses a mapper comes that early */

/* What is left of one call's input, output and tags. */
struct framed_block::window {
    const char *in;
    char *out;
    size_t in_left, out_left;
    uint64_t in_offset, out_offset;
    std::vector<gr::tag_t>::const_iterator tag, tags_end;

    void produce(size_t items, size_t size)
    {
        out += items * size;
        out_left -= items;
        out_offset += items;
    }
};

/* A correlator's tag has a number too, but that counts wrong bits. */
bool is_length_tag(const gr::tag_t &tag)
{
    return pmt::is_integer(tag.value) && pmt::to_long(tag.value) > 0 &&
           pmt::to_long(tag.value) <= longest_packet && pmt::is_symbol(tag.key) &&
           pmt::symbol_to_string(tag.key).find("len") != std::string::npos;
}

framed_block::framed_block(const std::string &frame_tag, bool packed_in, bool packed_out)
    : d_frame_tag(frame_tag.empty() ? pmt::PMT_NIL : pmt::intern(frame_tag)),
      d_in_unit(packed_in ? 8 : 1), d_out_unit(packed_out ? 8 : 1), d_aligned(frame_tag.empty())
{
    set_tag_propagation_policy(TPP_DONT);
}

void framed_block::set_frame_sizes(size_t in_items, size_t out_items, size_t batch)
{
    d_in_size = input_signature()->sizeof_stream_item(0);
    d_out_size = output_signature()->sizeof_stream_item(0);
    d_in_items = in_items;
    d_out_items = out_items;
    d_batch = batch;
    set_relative_rate(out_items * d_in_unit, in_items * d_out_unit);
}

/* The scheduler sizes the buffers on both sides by the output multiple, between check_topology and
 * start. Small buffers would cost a fast code half its speed in waking threads; but while running,
 * a multiple would hold back the last frames of a stream. */
int buffer_multiple(gr::block &block, size_t in_items, size_t out_items, size_t batch)
{
    constexpr size_t usual_items = 1 << 19, most_items = 1 << 22;
    const size_t larger = std::max(in_items, out_items);
    const size_t frames = std::min(std::max(batch, usual_items / larger), most_items / larger);
    const long cap = block.max_output_buffer(0);
    const size_t items = std::min(frames * out_items, cap > 0 ? size_t(cap) / 2 : SIZE_MAX);
    return static_cast<int>(std::max<size_t>(items, 1));
}

bool framed_block::check_topology(int /*ninputs*/, int /*noutputs*/)
{
    set_output_multiple(
        buffer_multiple(*this, d_in_items * d_out_unit, d_out_items * d_in_unit, d_batch));
    return true;
}

bool framed_block::start()
{
    set_output_multiple(1);
    d_pacer = {};
    return true;
}

bool framed_block::has_end_to_flush() const
{
    return d_withheld || d_out_carried || d_packet_items || (pads_stream() && !d_partial.empty());
}

void framed_block::forecast(int /*noutput_items*/, gr_vector_int &required)
{
    const bool has_output = d_pending.size() > d_drained + d_withheld;
    required[0] = has_output || (has_end_to_flush() && input_is_over(*this)) ? 0 : 1;
}

framed_block::window framed_block::open_window(const void *in, size_t in_items, void *out,
                                               size_t out_items)
{
    window w{static_cast<const char *>(in),
             static_cast<char *>(out),
             in_items,
             out_items,
             nitems_read(0) * d_in_unit + d_in_skipped,
             nitems_written(0) * d_out_unit + d_out_carried,
             {},
             {}};
    if (d_out_unit > 1) {
        d_out_bits.resize(std::max(d_out_bits.size(), 8 * out_items));
        w.out = &d_out_bits[d_out_carried];
        w.out_left = 8 * out_items - d_out_carried;
    }
    if (d_in_unit > 1 && in_items) {
        in_items = std::min(in_items, (w.out_left / d_out_items + 1) * d_in_items / 8 + 2);
        d_in_bits.resize(std::max(d_in_bits.size(), 8 * in_items));
        unpack_bytes(in, in_items, d_in_bits.data());
        w.in = &d_in_bits[d_in_skipped];
        w.in_left = 8 * in_items - d_in_skipped;
    }
    get_tags_in_window(d_window_tags, 0, d_in_skipped ? 1 : 0,
                       std::max<size_t>(in_items, d_in_skipped ? 1 : 0));
    for (gr::tag_t &tag : d_window_tags)
        tag.offset *= d_in_unit;
    std::stable_sort(d_window_tags.begin(), d_window_tags.end(),
                     [](const auto &a, const auto &b) { return a.offset < b.offset; });
    w.tag = d_window_tags.begin();
    w.tags_end = d_window_tags.end();
    return w;
}

int framed_block::close_window(const window &w, void *out)
{
    const size_t written = w.out_offset / d_out_unit - nitems_written(0);
    d_in_skipped = w.in_offset % d_in_unit;
    d_out_carried = w.out_offset % d_out_unit;
    consume(0, static_cast<int>(w.in_offset / d_in_unit - nitems_read(0)));
    if (d_out_unit > 1) {
        pack_bytes(d_out_bits.data(), written, out);
        std::memmove(d_out_bits.data(), d_out_bits.data() + 8 * written, d_out_carried);
    }
    return static_cast<int>(written);
}

int framed_block::general_work(int noutput_items, gr_vector_int &ninput_items,
                               gr_vector_const_void_star &input_items,
                               gr_vector_void_star &output_items)
{
    /* A block that reads packets needs each whole. */
    const int room =
        pmt::is_null(d_frame_tag) ? d_pacer.allow(*this, noutput_items) : noutput_items;
    if (!room)
        return 0;
    window w = open_window(input_items[0], ninput_items[0], output_items[0], room);
    if (drain(w) && !w.in_left && has_end_to_flush() && input_is_over(*this))
        end_stream(w);
    while (drain(w) && w.in_left && step(w)) {
    }
    return close_window(w, output_items[0]);
}

void framed_block::end_stream(const window &w)
{
    if (d_packet_items) {
        finish_packet(w);
    } else if (pads_stream() && !d_partial.empty()) {
        d_partial.resize(d_in_items * d_in_size);
        run_partial(w, 1);
        d_partial.clear();
    }
    release_held();
    d_withheld = 0;
    d_pending.resize(d_pending.size() + -(w.out_offset + d_pending.size()) % d_out_unit);
}

/* Hands on output that did not fit before. True if there is room for more. */
bool framed_block::drain(window &w)
{
    if (!d_pending.empty()) {
        const size_t bytes =
            std::min(d_pending.size() - d_drained - d_withheld, w.out_left * d_out_size);
        std::memcpy(w.out, d_pending.data() + d_drained, bytes);
        w.produce(bytes / d_out_size, d_out_size);
        d_drained += bytes;
        if (d_drained + d_withheld == d_pending.size())
            d_pending.erase(d_pending.begin(),
                            d_pending.begin() +
                                static_cast<ptrdiff_t>(std::exchange(d_drained, 0)));
    }
    return w.out_left > 0;
}

/* Takes some input. False when the rest is better left for the next call. */
bool framed_block::step(window &w)
{
    begin_frame(w);
    if (d_pending.size() > d_withheld)
        return true;
    const size_t items = run_length(w);
    if (!d_aligned) {
        d_dropped_items += items;
        take(w, items, false);
        return true;
    }
    const size_t frames = std::min({items / d_in_items, w.out_left / d_out_items, d_allowed});
    if (d_partial.empty() && d_pending.empty() && !d_packet_items && frames) {
        const char *in = w.in;
        take(w, frames * d_in_items, true);
        run(in, frames, w.out, w.out_offset);
        w.produce(frames * d_out_items - d_withheld / d_out_size, d_out_size);
        d_pending.assign(w.out, w.out + d_withheld);
        return w.in_left >= d_in_items && w.out_left >= d_out_items;
    }
    gather(w, items);
    return true;
}

/* Acts on the tags of the next item, and asks before_frames if a frame starts there. */
void framed_block::begin_frame(window &w)
{
    const gr::tag_t *start = nullptr;
    bool controlled = false;
    for (auto tag = w.tag; tag != w.tags_end && tag->offset == w.in_offset; ++tag) {
        start = tag->key == d_frame_tag ? &*tag : start;
        controlled |= tag->key == d_control_tag;
        d_late_control = tag->key == d_control_tag ? tag->value : d_late_control;
    }
    if (start || (controlled && !d_packet_items && gathered() + longest_symbol <= d_in_items))
        cut(w, !start || is_length_tag(*start) || controlled);
    d_aligned |= start != nullptr;
    if (!d_partial.empty() || d_pending.size() > d_withheld)
        return;
    d_tag_started = start;
    d_allowed = before_frames(std::exchange(d_late_control, pmt::PMT_NIL));
    if (start && is_length_tag(*start))
        begin_packet(*start);
}

/* A tag starts a frame here. What it cuts short is no fault: a gap between frames is normal. */
void framed_block::cut(const window &w, bool surely)
{
    d_packet_frames = 0;
    if (d_packet_items && !d_partial.empty())
        finish_packet(w);
    else if (surely || !d_overrules || !d_tag_started)
        drop_front(gathered());
    else if (gathered() && (d_other_starts.empty() || d_other_starts.back() < gathered()))
        d_other_starts.push_back(gathered());
}

void framed_block::begin_packet(const gr::tag_t &tag)
{
    const size_t items = pmt::to_uint64(tag.value) * d_in_unit;
    if (items % d_in_items || d_in_unit > 1 || d_out_unit > 1) {
        d_packet_items = items;
        d_length_tag = tag;
    } else {
        d_packet_frames = items / d_in_items;
    }
}

/* Input items before the next tag that starts a frame. */
size_t framed_block::run_length(const window &w) const
{
    for (auto tag = w.tag; tag != w.tags_end; ++tag) {
        const size_t distance = tag->offset - w.in_offset;
        const bool in_step = d_aligned && d_partial.empty() && distance % d_in_items == 0;
        if (distance && (tag->key == d_control_tag ||
                         (tag->key == d_frame_tag && (!in_step || is_length_tag(*tag)))))
            return distance;
    }
    return w.in_left;
}

void framed_block::gather(window &w, size_t items)
{
    const size_t missing = (d_packet_items ? d_packet_items : d_in_items) - gathered();
    const char *in = w.in;
    take(w, std::min(items, missing), true);
    d_partial.insert(d_partial.end(), in, w.in);
    if (items >= missing)
        d_packet_items ? finish_packet(w) : finish_frame(w);
}

/* Where frame tags lay inside it, each of those starts is tried in its turn too. */
void framed_block::finish_frame(const window &w)
{
    if (d_other_starts.empty()) {
        run_partial(w, 1);
        d_partial.clear();
        d_used = 0;
    } else if (is_frame(d_partial.data())) {
        const auto inner = [this](const auto &tag) { return tag.key == d_frame_tag && tag.offset; };
        d_held_tags.erase(std::remove_if(d_held_tags.begin(), d_held_tags.end(), inner),
                          d_held_tags.end());
        run_partial(w, 1);
        d_other_starts.push_back(d_in_items);
        d_used = d_in_items;
        drop_front(d_other_starts.front());
    } else {
        drop_front(d_other_starts.front());
    }
    d_tag_started = !d_partial.empty();
}

framed_block::packet_end framed_block::carry_filler(size_t rest) const
{
    const bool is_filler = rest < most_filler && d_in_items >= most_filler;
    return {!is_filler, false, is_filler ? rest : 0};
}

void framed_block::finish_packet(const window &w)
{
    const size_t rest = gathered() % d_in_items, whole = gathered() / d_in_items;
    const packet_end end = rest ? end_packet(whole, rest) : packet_end{};
    const size_t frames = whole + end.padded, held = d_pending.size();
    d_partial.resize(frames * d_in_items * d_in_size);
    if (end.marked)
        d_partial[whole * d_in_items + rest] = 1;
    const auto is_length = [this](const auto &tag) { return tag.key == d_frame_tag; };
    d_held_tags.erase(std::remove_if(d_held_tags.begin(), d_held_tags.end(), is_length),
                      d_held_tags.end());
    if (frames) {
        run_partial(w, frames);
        release_held();
        d_withheld = 0;
        const size_t kept = trim_packet(&d_pending[held], frames * d_out_items, rest);
        const size_t length = (kept + end.filler + d_out_unit - 1) / d_out_unit;
        d_pending.resize(held + kept * d_out_size);
        d_pending.resize(held + length * d_out_unit * d_out_size);
        d_length_tag->offset = w.out_offset + held / d_out_size;
        d_length_tag->value = pmt::from_long(static_cast<long>(length));
        put_tag(*d_length_tag);
    }
    d_dropped_items += frames ? 0 : rest;
    d_held_tags.clear();
    d_partial.clear();
    d_packet_items = 0;
}

void framed_block::take(window &w, size_t items, bool keep_tags)
{
    for (; w.tag != w.tags_end && w.tag->offset < w.in_offset + items; ++w.tag) {
        if (!keep_tags || w.tag->key == d_control_tag)
            continue;
        d_held_tags.push_back(*w.tag);
        d_held_tags.back().offset += gathered() - w.in_offset;
    }
    w.in += items * d_in_size;
    w.in_left -= items;
    w.in_offset += items;
}

void framed_block::run_partial(const window &w, size_t frames)
{
    const size_t held = d_pending.size();
    d_pending.resize(held + frames * d_out_items * d_out_size);
    run(d_partial.data(), frames, &d_pending[held], w.out_offset + held / d_out_size);
}

void framed_block::run(const void *in, size_t frames, void *out, uint64_t out_offset)
{
    d_replaced_tags.clear();
    for (gr::tag_t &tag : d_held_tags) {
        const size_t place = tag.offset % d_in_items;
        tag.offset =
            out_offset + std::min<size_t>(tag.offset / d_in_items, frames - 1) * d_out_items;
        /* Whatever its key, a frame tag that holds a whole number of frames is a length. */
        if (tag.key == d_frame_tag && pmt::is_integer(tag.value)) {
            const long length = pmt::to_long(tag.value), size = static_cast<long>(d_in_items);
            if (length > 0 && length % size == 0)
                tag.value = pmt::from_long(length / size * static_cast<long>(d_out_items));
        }
        if (std::count(d_replaced.begin(), d_replaced.end(), tag.key))
            d_replaced_tags.push_back(tag);
        else
            pass_on(tag, place);
    }
    d_held_tags.clear();
    process(in, frames, out, out_offset);
    d_withheld = std::exchange(d_holding, false) ? d_out_items * d_out_size : 0;
    d_packet_frames -= std::min(d_packet_frames, frames);
    d_frames += frames;
}

void framed_block::put_tag(gr::tag_t tag)
{
    tag.offset /= d_out_unit;
    add_item_tag(0, tag);
}

void framed_block::put_tag(uint64_t offset, const pmt::pmt_t &key, const pmt::pmt_t &value)
{
    add_item_tag(0, offset / d_out_unit, key, value);
}

void framed_block::drop_front(size_t items)
{
    d_dropped_items += items - std::min(items, d_used);
    d_used -= std::min(items, d_used);
    d_partial.erase(d_partial.begin(),
                    d_partial.begin() + static_cast<ptrdiff_t>(items * d_in_size));
    const auto gone = [items](const auto &tag) { return tag.offset < items; };
    d_held_tags.erase(std::remove_if(d_held_tags.begin(), d_held_tags.end(), gone),
                      d_held_tags.end());
    for (gr::tag_t &tag : d_held_tags)
        tag.offset -= items;
    d_other_starts.erase(d_other_starts.begin(),
                         std::upper_bound(d_other_starts.begin(), d_other_starts.end(), items));
    for (size_t &start : d_other_starts)
        start -= items;
}

} // namespace gr::phyfec

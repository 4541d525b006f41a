/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "framed_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <cstring>
#include <utility>

namespace gr::phyfec
{

/* What is left of one call's input, output and tags. */
struct framed_block::window {
    const char *in;
    char *out;
    size_t in_size, out_size; /* of an item, in bytes */
    size_t in_left, out_left;
    uint64_t in_offset, out_offset;
    std::vector<gr::tag_t>::const_iterator tag, tags_end;

    void produce(size_t items)
    {
        out += items * out_size;
        out_left -= items;
        out_offset += items;
    }
};

framed_block::framed_block(const std::string &frame_tag)
    : d_frame_tag(frame_tag.empty() ? pmt::PMT_NIL : pmt::intern(frame_tag)),
      d_aligned(frame_tag.empty())
{
    set_tag_propagation_policy(TPP_DONT);
}

void framed_block::set_frame_sizes(size_t in_items, size_t out_items, size_t batch)
{
    d_in_items = in_items;
    d_out_items = out_items;
    d_batch = batch;
    set_relative_rate(out_items, in_items);
}

/* The scheduler sizes the buffers on both sides by the output multiple, between this call and
 * start. Small buffers would cost a fast code half its speed in waking threads; but while running,
 * a multiple would hold back the last frames of a stream. */
bool framed_block::check_topology(int /*ninputs*/, int /*noutputs*/)
{
    constexpr size_t usual_items = 1 << 19, most_items = 1 << 22;
    const size_t larger = std::max(d_in_items, d_out_items);
    const size_t frames = std::min(std::max(d_batch, usual_items / larger), most_items / larger);
    const long cap = max_output_buffer(0);
    const size_t items = std::min(frames * d_out_items, cap > 0 ? size_t(cap) / 2 : SIZE_MAX);
    set_output_multiple(static_cast<int>(std::max<size_t>(items, 1)));
    return true;
}

bool framed_block::start()
{
    set_output_multiple(1);
    return true;
}

bool framed_block::stop()
{
    /* lock() stops and starts the block too, so a partial frame is kept. */
    if (!d_partial.empty())
        d_logger->warn("the stream stopped {:d} items into a frame of {:d}",
                       d_partial.size() / input_signature()->sizeof_stream_item(0), d_in_items);
    return true;
}

void framed_block::forecast(int /*noutput_items*/, gr_vector_int &required)
{
    const bool has_output = d_pending.size() > d_drained + d_withheld;
    required[0] = has_output || (d_withheld && input_is_over(0)) ? 0 : 1;
}

/* Whether the block upstream has finished, and so many items are all that it left. */
bool framed_block::input_is_over(size_t items_left)
{
    const gr::buffer_reader_sptr input = detail()->input(0);
    const gr::thread::scoped_lock lock(*input->mutex());
    return input->done() && static_cast<size_t>(input->items_available()) == items_left;
}

int framed_block::general_work(int noutput_items, gr_vector_int &ninput_items,
                               gr_vector_const_void_star &input_items,
                               gr_vector_void_star &output_items)
{
    get_tags_in_window(d_window_tags, 0, 0, ninput_items[0]);
    std::stable_sort(d_window_tags.begin(), d_window_tags.end(),
                     [](const auto &a, const auto &b) { return a.offset < b.offset; });
    window w{static_cast<const char *>(input_items[0]),
             static_cast<char *>(output_items[0]),
             static_cast<size_t>(input_signature()->sizeof_stream_item(0)),
             static_cast<size_t>(output_signature()->sizeof_stream_item(0)),
             static_cast<size_t>(ninput_items[0]),
             static_cast<size_t>(noutput_items),
             nitems_read(0),
             nitems_written(0),
             d_window_tags.begin(),
             d_window_tags.end()};
    if (d_withheld && input_is_over(0)) {
        release_held();
        d_withheld = 0;
    }
    while (drain(w) && w.in_left && step(w)) {
    }
    consume(0, ninput_items[0] - static_cast<int>(w.in_left));
    return noutput_items - static_cast<int>(w.out_left);
}

/* Hands on output that did not fit before. True if there is room for more. */
bool framed_block::drain(window &w)
{
    if (!d_pending.empty()) {
        const size_t bytes =
            std::min(d_pending.size() - d_drained - d_withheld, w.out_left * w.out_size);
        std::memcpy(w.out, d_pending.data() + d_drained, bytes);
        w.produce(bytes / w.out_size);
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
    const size_t items = run_length(w);
    if (!d_aligned) {
        d_dropped_items += items;
        take(w, items, false);
        return true;
    }
    const size_t frames = std::min({items / d_in_items, w.out_left / d_out_items, d_allowed});
    if (d_partial.empty() && d_pending.empty() && frames) {
        const char *in = w.in;
        take(w, frames * d_in_items, true);
        run(in, frames, w.out, w.out_offset);
        w.produce(frames * d_out_items - d_withheld / w.out_size);
        d_pending.assign(w.out, w.out + d_withheld);
        return w.in_left >= d_in_items && w.out_left >= d_out_items;
    }
    gather(w, items);
    return true;
}

/* Acts on the tags of the next item, and asks before_frames if a frame starts there. */
void framed_block::begin_frame(window &w)
{
    pmt::pmt_t control = pmt::PMT_NIL;
    for (auto tag = w.tag; tag != w.tags_end && tag->offset == w.in_offset; ++tag) {
        if (tag->key == d_control_tag)
            control = tag->value;
        if (tag->key == d_frame_tag)
            d_aligned = true;
        if (tag->key == d_frame_tag || tag->key == d_control_tag)
            drop_partial_frame("a tag started the next one");
    }
    if (d_partial.empty())
        d_allowed = before_frames(control);
}

/* Input items before the next tag that starts a frame. */
size_t framed_block::run_length(const window &w) const
{
    for (auto tag = w.tag; tag != w.tags_end; ++tag) {
        const size_t distance = tag->offset - w.in_offset;
        const bool in_step = d_aligned && d_partial.empty() && distance % d_in_items == 0;
        if (distance && (tag->key == d_control_tag || (tag->key == d_frame_tag && !in_step)))
            return distance;
    }
    return w.in_left;
}

void framed_block::gather(window &w, size_t items)
{
    const size_t missing = d_in_items - d_partial.size() / w.in_size;
    const char *in = w.in;
    take(w, std::min(items, missing), true);
    d_partial.insert(d_partial.end(), in, w.in);
    if (items < missing)
        return;
    const size_t held = d_pending.size();
    d_pending.resize(held + d_out_items * w.out_size);
    run(d_partial.data(), 1, &d_pending[held], w.out_offset + held / w.out_size);
    d_partial.clear();
}

void framed_block::take(window &w, size_t items, bool keep_tags)
{
    for (; w.tag != w.tags_end && w.tag->offset < w.in_offset + items; ++w.tag) {
        if (!keep_tags || w.tag->key == d_control_tag)
            continue;
        d_held_tags.push_back(*w.tag);
        d_held_tags.back().offset += d_partial.size() / w.in_size - w.in_offset;
    }
    w.in += items * w.in_size;
    w.in_left -= items;
    w.in_offset += items;
}

void framed_block::run(const void *in, size_t frames, void *out, uint64_t out_offset)
{
    d_replaced_tags.clear();
    for (gr::tag_t &tag : d_held_tags) {
        const size_t place = tag.offset % d_in_items;
        tag.offset = out_offset + tag.offset / d_in_items * d_out_items;
        /* A frame tag that gives the length of a whole number of frames is a length tag. */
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
    d_withheld = std::exchange(d_holding, false)
                     ? d_out_items * static_cast<size_t>(output_signature()->sizeof_stream_item(0))
                     : 0;
    d_frames += frames;
}

void framed_block::drop_partial_frame(const char *why)
{
    if (d_partial.empty())
        return;
    const size_t items = d_partial.size() / input_signature()->sizeof_stream_item(0);
    d_logger->warn("dropped {:d} items of a frame of {:d}: {:s}", items, d_in_items, why);
    d_dropped_items += items;
    d_partial.clear();
    d_held_tags.clear();
}

} // namespace gr::phyfec

/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_FRAMED_BLOCK_H
#define GNURADIO_PHYFEC_FRAMED_BLOCK_H

#include "pacer.h"

#include <atomic>
#include <optional>
#include <vector>

namespace gr::phyfec
{

/* Whether a tag gives the length of a packet, by its key and value. */
bool is_length_tag(const gr::tag_t &tag);

/* The scheduling shared by stream blocks that turn frames of one size into frames of another.
 *
 * Whole frames are processed where they lie in the scheduler's buffers. A frame that arrives in
 * pieces, or whose output does not fit yet, goes through a buffer of the block's own, so the sizes
 * may change while the flowgraph runs and may exceed the scheduler's buffers. So does a packet that
 * is not whole frames. Where a port has packed bytes, sizes and offsets here count its bits. */
class framed_block : virtual public gr::block
{
public:
    void forecast(int noutput_items, gr_vector_int &required) override;
    int general_work(int noutput_items, gr_vector_int &ninput_items,
                     gr_vector_const_void_star &input_items,
                     gr_vector_void_star &output_items) override;
    bool check_topology(int ninputs, int noutputs) override;
    bool start() override;

protected:
    /* Each tag with the key `frame_tag`, unless that is empty, starts a run of frames. */
    explicit framed_block(const std::string &frame_tag, bool packed_in = false,
                          bool packed_out = false);

    /* In items. Call it before the block runs, and later only from before_frames. `batch` is how
     * many frames the scheduler's buffers should hold at least. */
    void set_frame_sizes(size_t in_items, size_t out_items, size_t batch = 1);

    /* `out_offset` is the stream position of the first output item, for put_tag. */
    virtual void process(const void *in, size_t frames, void *out, uint64_t out_offset) = 0;

    void put_tag(gr::tag_t tag);
    void put_tag(uint64_t offset, const pmt::pmt_t &key, const pmt::pmt_t &value);

    /* In process: keeps the last frame's output back, so that it can still be tagged, until the
     * next call. If the stream or the packet ends first, release_held is called. */
    void hold_last() { d_holding = true; }
    virtual void release_held() {}

    /* An encoder marks a padded packet with filler after its last frame. Blocks between it and the
     * decoder may add some, or must carry it. */
    static constexpr size_t least_filler = 16, most_filler = 40;

    /* What becomes of the items after a packet's whole frames. */
    struct packet_end {
        bool padded;   /* zeros make them a frame; else they are dropped */
        bool marked;   /* the padding starts with a 1 */
        size_t filler; /* zeros that follow the output */
    };
    virtual packet_end end_packet(size_t /*frames*/, size_t /*rest*/) { return {true, false, 0}; }

    /* For a block between the encoder and the decoder. */
    packet_end carry_filler(size_t rest) const;

    /* How many of a packet's output items are kept. */
    virtual size_t trim_packet(const char * /*out*/, size_t items, size_t /*rest*/)
    {
        return items;
    }

    /* Whether zeros make a frame of what the stream ends with. */
    virtual bool pads_stream() const { return false; }

    /* Whether these items are surely a frame, though a frame tag lies among them. */
    virtual bool is_frame(const void * /*in*/) { return false; }
    void let_frames_overrule_tags() { d_overrules = true; }

    /* Called at a frame boundary, with the value of the control tag there or PMT_NIL. It may
     * change the sizes unless a packet has frames left, and returns how many frames may follow
     * before it is called again. */
    virtual size_t before_frames(const pmt::pmt_t & /*control*/) { return SIZE_MAX; }
    size_t frames_left_in_packet() const { return d_packet_frames; }

    /* Tags with this key start a frame, go to before_frames and are not passed on. */
    void set_control_tag(const pmt::pmt_t &key) { d_control_tag = key; }

    /* Input tags with this key are not passed on, as the block writes its own. */
    void replace_tag(const pmt::pmt_t &key) { d_replaced.push_back(key); }

    /* Passes on an input tag, which has moved to the start of its frame from `place` items into it.
     */
    virtual void pass_on(const gr::tag_t &tag, size_t /*place*/) { put_tag(tag); }

    /* In process: the input tags that were kept back so, at their frames' output offsets. */
    const std::vector<gr::tag_t> &replaced_tags() const { return d_replaced_tags; }

    uint64_t frames_done() const { return d_frames; }
    uint64_t items_dropped() const { return d_dropped_items; }

private:
    struct window;

    window open_window(const void *in, size_t in_items, void *out, size_t out_items);
    int close_window(const window &w, void *out);
    bool step(window &w);
    bool drain(window &w);
    bool has_end_to_flush() const;
    void end_stream(const window &w);
    size_t run_length(const window &w) const;
    void begin_frame(window &w);
    void cut(const window &w, bool surely);
    void begin_packet(const gr::tag_t &tag);
    void gather(window &w, size_t items);
    void finish_frame(const window &w);
    void finish_packet(const window &w);
    void run_partial(const window &w, size_t frames);
    void run(const void *in, size_t frames, void *out, uint64_t out_offset);
    void take(window &w, size_t items, bool keep_tags);
    void drop_front(size_t items);
    size_t gathered() const { return d_partial.size() / d_in_size; }

    const pmt::pmt_t d_frame_tag;
    const size_t d_in_unit, d_out_unit;   /* items in one of the port's */
    size_t d_in_size = 1, d_out_size = 1; /* of an item, in bytes */
    pmt::pmt_t d_control_tag = pmt::PMT_NIL, d_late_control = pmt::PMT_NIL;
    std::vector<pmt::pmt_t> d_replaced;
    size_t d_in_items = 1, d_out_items = 1, d_batch = 1, d_allowed = 0;
    bool d_aligned, d_overrules = false, d_tag_started = false, d_holding = false;
    std::vector<char> d_partial, d_pending;
    size_t d_drained = 0, d_withheld = 0; /* bytes at the start and the end of d_pending */
    std::vector<size_t> d_other_starts;   /* in d_partial, should it be no frame */
    size_t d_used = 0;                    /* items at its start that went into the frame before */
    size_t d_packet_frames = 0;           /* left in a packet of whole frames */
    size_t d_packet_items = 0;            /* of any other, which is gathered whole */
    std::optional<gr::tag_t> d_length_tag;
    std::vector<char> d_in_bits, d_out_bits; /* for packed ports */
    size_t d_in_skipped = 0, d_out_carried = 0;
    std::vector<gr::tag_t> d_window_tags, d_replaced_tags;
    std::vector<gr::tag_t> d_held_tags; /* offsets count items from the first unprocessed frame */
    std::atomic<uint64_t> d_frames{0}, d_dropped_items{0};
    pacer d_pacer;
};

/* The output multiple that makes the scheduler give a block large buffers. */
int buffer_multiple(gr::block &block, size_t in_items, size_t out_items, size_t batch = 1);

} // namespace gr::phyfec
#endif

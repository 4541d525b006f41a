/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_FRAMED_BLOCK_H
#define GNURADIO_PHYFEC_FRAMED_BLOCK_H

#include <gnuradio/block.h>

#include <atomic>
#include <vector>

namespace gr::phyfec
{

/* The scheduling shared by stream blocks that turn frames of one size into frames of another.
 *
 * Whole frames are processed where they lie in the scheduler's buffers. A frame that arrives in
 * pieces, or whose output does not fit yet, goes through a buffer of the block's own, so the sizes
 * may change while the flowgraph runs and may exceed the scheduler's buffers. */
class framed_block : virtual public gr::block
{
public:
    void forecast(int noutput_items, gr_vector_int &required) override;
    int general_work(int noutput_items, gr_vector_int &ninput_items,
                     gr_vector_const_void_star &input_items,
                     gr_vector_void_star &output_items) override;
    bool check_topology(int ninputs, int noutputs) override;
    bool start() override;
    bool stop() override;

protected:
    /* Each tag with the key `frame_tag`, unless that is empty, starts a run of frames. */
    explicit framed_block(const std::string &frame_tag);

    /* In items. Call it from the constructor, and later only from before_frames. `batch` is how
     * many frames the scheduler's buffers should hold at least. */
    void set_frame_sizes(size_t in_items, size_t out_items, size_t batch = 1);

    /* `out_offset` is the stream position of the first output item, for tags. */
    virtual void process(const void *in, size_t frames, void *out, uint64_t out_offset) = 0;

    /* In process: keeps the last frame's output back, so that it can still be tagged, until the
     * next call. If the stream ends first, release_held is called. */
    void hold_last() { d_holding = true; }
    virtual void release_held() {}

    /* Called at a frame boundary, with the value of the control tag there or PMT_NIL. It may
     * change the sizes, and returns how many frames may follow before it is called again. */
    virtual size_t before_frames(const pmt::pmt_t & /*control*/) { return SIZE_MAX; }

    /* Tags with this key start a frame, go to before_frames and are not passed on. */
    void set_control_tag(const pmt::pmt_t &key) { d_control_tag = key; }

    /* Input tags with this key are not passed on, as the block writes its own. */
    void replace_tag(const pmt::pmt_t &key) { d_replaced.push_back(key); }

    /* Passes on an input tag, which has moved to the start of its frame from `place` items into it.
     */
    virtual void pass_on(const gr::tag_t &tag, size_t /*place*/) { add_item_tag(0, tag); }

    /* In process: the input tags that were kept back so, at their frames' output offsets. */
    const std::vector<gr::tag_t> &replaced_tags() const { return d_replaced_tags; }

    uint64_t frames_done() const { return d_frames; }
    uint64_t items_dropped() const { return d_dropped_items; }

private:
    struct window;

    bool step(window &w);
    bool drain(window &w);
    bool input_is_over(size_t items_left);
    size_t run_length(const window &w) const;
    void begin_frame(window &w);
    void gather(window &w, size_t items);
    void run(const void *in, size_t frames, void *out, uint64_t out_offset);
    void take(window &w, size_t items, bool keep_tags);
    void drop_partial_frame(const char *why);

    const pmt::pmt_t d_frame_tag;
    pmt::pmt_t d_control_tag = pmt::PMT_NIL;
    std::vector<pmt::pmt_t> d_replaced;
    size_t d_in_items = 1, d_out_items = 1, d_batch = 1, d_allowed = 0;
    bool d_aligned;
    std::vector<char> d_partial, d_pending;
    size_t d_drained = 0, d_withheld = 0; /* bytes at the start and the end of d_pending */
    bool d_holding = false;
    std::vector<gr::tag_t> d_window_tags, d_replaced_tags;
    std::vector<gr::tag_t> d_held_tags; /* offsets count items from the first unprocessed frame */
    std::atomic<uint64_t> d_frames{0}, d_dropped_items{0};
};

} // namespace gr::phyfec
#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_SAMPLE_SINK_H
#define GNURADIO_PHYFEC_SAMPLE_SINK_H

#include "message_block.h"
#include "sample_clock.h"

#include <mutex>

namespace gr::phyfec
{

/* What the blocks that receive from a radio share: samples and their times in, the stream's end,
 * and logging why nothing arrives. */
class sample_sink : public message_block
{
public:
    void forecast(int noutput_items, gr_vector_int &required) override;
    int general_work(int noutput_items, gr_vector_int &ninput_items,
                     gr_vector_const_void_star &input_items,
                     gr_vector_void_star &output_items) override;

protected:
    /* These are called with the lock held. */
    virtual void push(const float *samples, size_t count) = 0;
    virtual void finish() = 0;
    virtual const char *diagnose(bool restart) = 0;

    std::string latest_diagnosis();

    /* Metadata with "offset" and "rx_time", for a sample counted from the first pushed. */
    pmt::pmt_t place_of(int64_t sample) const;

    /* The receiver is new, and counts from the next sample. */
    void count_anew() { d_shift = -static_cast<int64_t>(d_read); }

    static void add(pmt::pmt_t &meta, const char *key, const pmt::pmt_t &value)
    {
        meta = pmt::dcons(pmt::cons(pmt::mp(key), value), meta);
    }

    std::mutex d_lock;
    sample_clock d_clock;
    const pmt::pmt_t d_accepted_port = pmt::mp("accepted"), d_rejected_port = pmt::mp("rejected");

private:
    void check();

    std::weak_ptr<gr::buffer_reader> d_input;
    uint64_t d_read = 0;      /* the stream's first item that the receiver has not had */
    int64_t d_shift = 0;      /* the receiver's count of samples less the stream's */
    uint64_t d_unchecked = 0; /* samples */
    std::string d_cause;
    bool d_was_well = false;
    std::vector<gr::tag_t> d_tags;
};

} // namespace gr::phyfec
#endif

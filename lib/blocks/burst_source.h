/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_BURST_SOURCE_H
#define GNURADIO_PHYFEC_BURST_SOURCE_H

#include "message_block.h"
#include "messages.h"

#include <deque>

namespace gr::phyfec
{

/* What the blocks that send to a radio share: a queue of PDUs on port "in", and each one's samples
 * with their padding and tags. */
class burst_source : public message_block
{
public:
    int general_work(int noutput_items, gr_vector_int &ninput_items,
                     gr_vector_const_void_star &input_items,
                     gr_vector_void_star &output_items) override;

protected:
    explicit burst_source(int padding);

    /* Makes a burst and returns its length; `read` then writes up to `room` more of its samples. */
    virtual size_t load(const pdu &in) = 0;
    virtual size_t read(gr_complex *out, size_t room) = 0;

    std::atomic<uint64_t> d_loaded{0}, d_bursts{0};

private:
    void enqueue(pdu in);
    bool more_to_send();
    bool begin_burst(uint64_t offset);
    void tag_start(uint64_t offset, pmt::pmt_t meta);
    size_t write(gr_complex *out, size_t room);

    const size_t d_padding;
    const pmt::pmt_t d_in_port = pmt::mp("in");
    std::deque<pdu> d_queue;
    size_t d_queued_bytes = 0;
    size_t d_samples = 0, d_left = 0; /* of the burst alone; still to write, with the padding */
};

} // namespace gr::phyfec
#endif

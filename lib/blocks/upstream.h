/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a running block can learn from its place in the flowgraph. */
#ifndef GNURADIO_PHYFEC_UPSTREAM_H
#define GNURADIO_PHYFEC_UPSTREAM_H

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>

namespace gr::phyfec
{

/* Whether the block upstream has finished, and left at most so many items. */
inline bool input_is_over(const gr::block &block, size_t items_left = 0, unsigned port = 0)
{
    const gr::buffer_reader_sptr input = block.detail()->input(port);
    const gr::thread::scoped_lock lock(*input->mutex());
    return input->done() && static_cast<size_t>(input->items_available()) <= items_left;
}

/* Every block whose stream leads to an input, the nearest first. */
inline std::vector<gr::block_sptr> blocks_before(const gr::block &block, unsigned port = 0)
{
    std::vector<gr::block_sptr> found{block.detail()->input(port)->buffer()->link()};
    for (size_t i = 0; i < found.size(); i++) {
        const gr::block_detail_sptr detail = found[i]->detail();
        for (int input = 0; detail && input < detail->ninputs(); input++) {
            gr::block_sptr source = detail->input(input)->buffer()->link();
            if (!std::count(found.begin(), found.end(), source))
                found.push_back(std::move(source));
        }
    }
    return found;
}

} // namespace gr::phyfec
#endif

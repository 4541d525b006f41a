/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Settings that change while a stream runs.
 *
 * A slider gives every block its new code at about the same time, but frames of the old one are
 * still on their way. So a block whose frames come from one of ours with the same format changes at
 * the very frame at which that one did. This needs no tag, only the flowgraph's connections; after
 * a radio there is no such block, and a change takes the next frame. */
#ifndef GNURADIO_PHYFEC_LIVE_CHANGES_H
#define GNURADIO_PHYFEC_LIVE_CHANGES_H

#include "code_changes.h"
#include "framed_block.h"
#include "message_block.h"

#include <deque>

namespace gr::phyfec
{

/* `format` is what both ends must agree on. `apply` runs on the block's thread. */
struct setting {
    std::string format;
    std::function<void()> apply;
};

/* A block inherits this. Any thread may ask for a change. */
class live_changes
{
public:
    virtual ~live_changes() = default;

protected:
    explicit live_changes(const std::string &format) : d_log{{format, 0, {}}} {}

    /* For the next frame, or in step with the block upstream. */
    void request(setting next);

    /* For a frame by its number. */
    void schedule(const code_change &change, uint64_t next_frame, setting next);

    /* Now, as a tag says; but a request for the same format brings the block's own keys. */
    void follow(const setting &tagged, uint64_t frame);

    /* Call it from start. */
    void find_leader(const gr::block &self, unsigned port = 0);

    /* Applies what is due before this frame, and returns how many frames may follow. */
    size_t apply_changes(uint64_t frame);

private:
    using clock = std::chrono::steady_clock;

    struct event {
        std::string format;
        uint64_t frame;
        clock::time_point time;
    };

    struct waiting {
        setting next;
        clock::time_point time;
    };

    std::optional<setting> take_request(const std::string &format);
    std::optional<size_t> try_changes(uint64_t frame);
    void commit(const setting &next, uint64_t frame);

    std::recursive_mutex d_lock;
    std::deque<waiting> d_requests;
    std::deque<event> d_log; /* the latest formats */
    uint64_t d_forgotten = 0;
    code_schedule<setting> d_scheduled;
    std::weak_ptr<live_changes> d_leader;
    uint64_t d_followed = 0; /* of the leader's events */
};

/* A framed block with a port "code", whose settings are made from descriptions. */
class changing_block : public framed_block, public message_block, public live_changes
{
public:
    bool start() override;

protected:
    changing_block(const std::string &format, const std::string &frame_tag, bool packed_in = false,
                   bool packed_out = false);

    /* Throws if the description is bad. `by_message` is false for set_code. */
    virtual setting prepare(const std::string &description, bool by_message) = 0;

    size_t before_frames(const pmt::pmt_t &control) override;

    /* Packets that were PDUs each repeat their mark. */
    virtual bool has_already(const std::string & /*description*/) const { return false; }
};

} // namespace gr::phyfec
#endif

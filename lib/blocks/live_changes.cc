/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "live_changes.h"

namespace gr::phyfec
{

using namespace std::chrono_literals;

constexpr auto grace = 100ms; /* for the other block to be told too */
constexpr auto patience = 5s; /* for a frame, should some have been lost on the way */
constexpr size_t most_events = 256;

void live_changes::request(setting next)
{
    const std::lock_guard lock(d_lock);
    if (!d_requests.empty() && d_requests.back().next.format == next.format)
        d_requests.back().next = std::move(next);
    else
        d_requests.push_back({std::move(next), clock::now()});
    if (d_requests.size() > most_events)
        d_requests.pop_front();
}

void live_changes::schedule(const code_change &change, uint64_t next_frame, setting next)
{
    d_scheduled.add(change, next_frame, std::move(next));
}

/* Those before it were passed over. */
std::optional<setting> live_changes::take_request(const std::string &format)
{
    const std::lock_guard lock(d_lock);
    const auto found = std::find_if(d_requests.begin(), d_requests.end(),
                                    [&](const waiting &w) { return w.next.format == format; });
    if (found == d_requests.end())
        return std::nullopt;
    setting next = std::move(found->next);
    d_requests.erase(d_requests.begin(), found + 1);
    return next;
}

void live_changes::commit(const setting &next, uint64_t frame)
{
    const std::lock_guard lock(d_lock);
    next.apply();
    if (next.format != d_log.back().format)
        d_log.push_back({next.format, frame, clock::now()});
    for (; d_log.size() > most_events; d_forgotten++)
        d_log.pop_front();
}

void live_changes::follow(const setting &tagged, uint64_t frame)
{
    const std::lock_guard lock(d_lock);
    commit(take_request(tagged.format).value_or(tagged), frame);
}

void live_changes::find_leader(const gr::block &self, unsigned port)
{
    const std::lock_guard lock(d_lock);
    d_leader.reset();
    for (const gr::block_sptr &block : blocks_before(self, port)) {
        const auto other = std::dynamic_pointer_cast<live_changes>(block);
        if (!other)
            continue;
        const std::lock_guard its_lock(other->d_lock);
        for (size_t i = other->d_log.size(); i--;)
            if (other->d_log[i].format == d_log.back().format) {
                d_leader = other;
                d_followed = other->d_forgotten + i + 1;
                return;
            }
    }
}

/* As apply_changes; nothing where the block had better wait. A leader logs a change before it
 * writes that frame, so until then all that this block can see is old. */
std::optional<size_t> live_changes::try_changes(uint64_t frame)
{
    const std::lock_guard lock(d_lock);
    bool leader_is_asked = false;
    const std::shared_ptr<live_changes> leader = d_leader.lock();
    if (leader) {
        const std::lock_guard its_lock(leader->d_lock);
        d_followed = std::max(d_followed, leader->d_forgotten);
        for (; d_followed - leader->d_forgotten < leader->d_log.size(); d_followed++) {
            const event &next = leader->d_log[d_followed - leader->d_forgotten];
            if (next.format == d_log.back().format)
                continue;
            if (frame < next.frame && clock::now() - next.time < patience)
                return next.frame - frame;
            if (const std::optional<setting> own = take_request(next.format))
                commit(*own, frame);
            else if (clock::now() - next.time < grace)
                return std::nullopt;
        }
        leader_is_asked = !leader->d_requests.empty();
    }
    if (d_requests.empty())
        return SIZE_MAX;
    if (leader && d_requests.back().next.format != d_log.back().format) {
        if (leader_is_asked)
            return SIZE_MAX;
        if (clock::now() - d_requests.front().time < grace)
            return std::nullopt;
    }
    commit(d_requests.back().next, frame);
    d_requests.clear();
    return SIZE_MAX;
}

size_t live_changes::apply_changes(uint64_t frame)
{
    if (const std::optional<setting> due = d_scheduled.take(frame))
        commit(*due, frame);
    std::optional<size_t> allowed;
    while (!(allowed = try_changes(frame)))
        std::this_thread::sleep_for(1ms);
    return std::min(*allowed, d_scheduled.frames_before_next(frame));
}

changing_block::changing_block(const std::string &format, const std::string &frame_tag,
                               bool packed_in, bool packed_out)
    : framed_block(frame_tag, packed_in, packed_out), live_changes(format)
{
    listen("code", [this](const auto &message) {
        const code_change change = read_code_change(message);
        schedule(change, frames_done(), prepare(change.description, true));
    });
}

bool changing_block::start()
{
    find_leader(*this);
    return framed_block::start();
}

size_t changing_block::before_frames(const pmt::pmt_t &control)
{
    if (!pmt::is_null(control))
        guarded([&] {
            const code_change change = read_code_change(control);
            if (change.frame)
                schedule(change, frames_done(), prepare(change.description, true));
            else if (!has_already(change.description))
                follow(prepare(change.description, true), frames_done());
        });
    return frames_left_in_packet() ? frames_left_in_packet() : apply_changes(frames_done());
}

} // namespace gr::phyfec

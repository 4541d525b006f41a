/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Changing the code while a flowgraph runs: the requests, their schedule, and the marks by which an
 * encoder tells a decoder.
 *
 * A mark belongs to one encoder and its decoder. An encoder wraps the marks that reach it from an
 * outer code, and its decoder takes its own mark off and unwraps those. So codes nest to any depth,
 * and no mark misleads another hop. */
#ifndef GNURADIO_PHYFEC_CODE_CHANGES_H
#define GNURADIO_PHYFEC_CODE_CHANGES_H

#include <gnuradio/tags.h>
#include <phyfec/code.h>

#include <map>
#include <mutex>
#include <optional>

namespace gr::phyfec
{

/* A message on a "code" port: a description, a pair whose second half is one (as Qt widgets
 * send), or a dictionary with "code" and perhaps the number of the first "frame" to use it. */
struct code_change {
    std::string description;
    std::optional<uint64_t> frame;
};

code_change read_code_change(const pmt::pmt_t &message);

/* A description in standard form, without the receiver's keys. */
std::string format_of(const phyfec_code_info &info);

/* A listener marks soft values with the code of their frame, whose sizes come off the air. These
 * are the descriptions that a decoder of the same family would like for it, the best first: with
 * all of its own keys that the frame does not set, and with its receiver's keys alone. */
const pmt::pmt_t &frame_code_key();
std::vector<std::string> fitted_to_frame(const phyfec_code_info &own, const std::string &frame);

/* Codes that are made and checked, and wait for their first frame. Any thread may add one. */
template <typename Code>
class code_schedule
{
public:
    /* A change for no frame, or for one that is past, is for `next`. */
    void add(const code_change &change, uint64_t next, Code made)
    {
        const std::lock_guard lock(d_lock);
        d_waiting.insert_or_assign(std::max(change.frame.value_or(0), next), std::move(made));
    }

    /* The latest of those that are due at this frame. */
    std::optional<Code> take(uint64_t frame)
    {
        const std::lock_guard lock(d_lock);
        std::optional<Code> due;
        while (!d_waiting.empty() && d_waiting.begin()->first <= frame)
            due = std::move(d_waiting.extract(d_waiting.begin()).mapped());
        return due;
    }

    /* At least 1, and SIZE_MAX if none waits. */
    size_t frames_before_next(uint64_t frame)
    {
        const std::lock_guard lock(d_lock);
        return d_waiting.empty() ? SIZE_MAX : std::max(d_waiting.begin()->first, frame + 1) - frame;
    }

private:
    std::mutex d_lock;
    std::map<uint64_t, Code> d_waiting;
};

/* The keys of tags and metadata: an encoder's own mark, and the wrapped ones. */
const pmt::pmt_t &code_key();
const pmt::pmt_t &outer_code_key();

inline bool is_code_mark(const pmt::pmt_t &key)
{
    return key == code_key() || key == outer_code_key();
}

/* A mark's offset counts payload items from the start of its frame. */
pmt::pmt_t wrap_marks(const std::vector<gr::tag_t> &marks);
std::vector<gr::tag_t> unwrap_marks(const pmt::pmt_t &wrapped);

/* A PDU's metadata after an encoder, which announces `description` unless that is empty; and after
 * a decoder. */
pmt::pmt_t encoded_meta(pmt::pmt_t meta, const std::string &description);
pmt::pmt_t decoded_meta(pmt::pmt_t meta);

} // namespace gr::phyfec
#endif

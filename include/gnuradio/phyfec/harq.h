/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_HARQ_H
#define GNURADIO_PHYFEC_HARQ_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>

namespace gr::phyfec
{

/* Takes transport blocks as PDUs on "in", and sends PDUs of coded bits on "out" with the grant in
 * their metadata. It repeats the groups that "feedback" does not acknowledge, and reports each
 * block's end on "acknowledged" or "given_up". Blocks wait in a queue for a free process. */
class GR_PHYFEC_API harq_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<harq_transmitter>;
    /* `timeout` is in seconds. */
    static sptr make(const std::string &code, size_t processes = 8, size_t max_transmissions = 4,
                     const std::vector<int> &rv_sequence = {0, 2, 3, 1}, double timeout = 0.5,
                     bool keep_g = false, bool packed = true);

    virtual uint64_t acknowledged() const = 0;
    virtual uint64_t given_up() const = 0;
    virtual uint64_t dropped() const = 0;

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;

    /* From now on, new blocks get the code rate and constellation that suit the feedback's SNR. */
    virtual void adapt() = 0;
};

/* Takes PDUs of soft values with the transmitter's metadata on "in", answers each on "feedback",
 * and delivers each transport block once on "out". "lost" names blocks displaced undelivered. */
class GR_PHYFEC_API harq_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<harq_receiver>;
    static sptr make(const std::string &code, size_t processes = 8, bool packed = true);

    virtual uint64_t delivered() const = 0;
    virtual uint64_t dropped() const = 0;

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;
};

} // namespace gr::phyfec
#endif

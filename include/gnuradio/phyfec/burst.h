/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_BURST_H
#define GNURADIO_PHYFEC_BURST_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>

namespace gr::phyfec
{

/* Turns each PDU of bytes on port "in" into one burst, with `padding` silent samples at each end.
 * A burst is tagged "tx_sob" and "packet_len" on its first sample, where any metadata whose key
 * starts with "tx_" goes too, and "tx_eob" on its last. Ports "code" and "modulation" change those
 * from the next burst on. A HARQ block's PDUs are sent as they are, with their metadata. */
class GR_PHYFEC_API burst_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<burst_transmitter>;
    static sptr make(const std::string &code, const std::string &modulation = "qpsk",
                     int samples_per_symbol = 2, int padding = 200);

    virtual void set_code(const std::string &description) = 0;
    virtual void set_modulation(const std::string &modulation) = 0;

    /* Bursts written out in full. */
    virtual uint64_t bursts() const = 0;

    /* Messages that were of the wrong type or size, or found the queue full. Each is logged. */
    virtual uint64_t dropped() const = 0;

    /* 2 unless this asks for 1, which is shorter and is all that release 1.0 receives. */
    virtual void set_format(int format) = 0;
};

/* Finds bursts in a stream of samples. Their messages leave by "accepted" or "rejected", and their
 * first symbols by "symbols". HARQ's leave by "soft" and "feedback". Port "code" adds a code to
 * those known; docs/link.md lists the metadata. `sample_rate` holds until an "rx_rate" tag gives
 * another. */
class GR_PHYFEC_API burst_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<burst_receiver>;
    static sptr make(const std::string &code, int samples_per_symbol = 2, double sample_rate = 1e6);

    virtual void add_code(const std::string &description) = 0;
    virtual void set_sample_rate(double sample_rate) = 0;

    /* Why no message has arrived of late, or "" if one has. It is also logged. */
    virtual std::string diagnosis() = 0;

    /* Bursts of the earlier codes are still received. */
    void set_code(const std::string &description) { add_code(description); }
};

} // namespace gr::phyfec
#endif

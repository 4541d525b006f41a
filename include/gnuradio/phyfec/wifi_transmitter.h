/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_WIFI_TRANSMITTER_H
#define GNURADIO_PHYFEC_WIFI_TRANSMITTER_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>

namespace gr::phyfec
{

/* Turns each PDU of bytes on port "in" into one Wi-Fi packet at 20 Msample/s, padded and tagged as
 * the Burst Transmitter does. `code` is a wifi-data description, whose length each PDU replaces.
 * Port "code" changes it from the next packet on. */
class GR_PHYFEC_API wifi_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<wifi_transmitter>;
    static sptr make(const std::string &code, bool short_gi = false, int padding = 400);

    virtual void set_code(const std::string &description) = 0;

    /* 802.11a/g packets keep the long guard interval. */
    virtual void set_short_gi(bool short_gi) = 0;

    /* Packets written out in full. */
    virtual uint64_t bursts() const = 0;

    /* Messages that were of the wrong type or size, or found the queue full. Each is logged. */
    virtual uint64_t dropped() const = 0;
};

} // namespace gr::phyfec
#endif

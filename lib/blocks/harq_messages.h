/* SPDX-License-Identifier: GPL-3.0-or-later */
/* HARQ's messages, which the HARQ blocks write and read, and the burst blocks carry. Their metadata
 * has "harq": "transmission" with coded bits or their soft values, or "feedback". */
#ifndef GNURADIO_PHYFEC_HARQ_MESSAGES_H
#define GNURADIO_PHYFEC_HARQ_MESSAGES_H

#include "messages.h"

#include <phyfec/burst.h>

namespace gr::phyfec
{

using numbers = std::initializer_list<std::pair<const char *, uint64_t>>;

pmt::pmt_t with_numbers(pmt::pmt_t meta, numbers entries);
pmt::pmt_t entry(const pmt::pmt_t &meta, const char *key);
uint64_t number(const pmt::pmt_t &meta, const char *key, std::optional<uint64_t> fallback = {});

/* NaN if there is none. */
double snr_of(const pmt::pmt_t &meta);

pmt::pmt_t transmission_meta(pmt::pmt_t meta, const phyfec_burst_control &control, size_t qm);
pmt::pmt_t feedback_pdu(pmt::pmt_t meta, const phyfec_burst_control &control);

/* Of either; nothing for any other PDU. */
std::optional<phyfec_burst_control> read_control(const pdu &in);

} // namespace gr::phyfec
#endif

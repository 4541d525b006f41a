/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reading and writing the messages that the blocks share. A reader throws std::invalid_argument
 * with the cause; message_block turns that into a log line and a count. */
#ifndef GNURADIO_PHYFEC_MESSAGES_H
#define GNURADIO_PHYFEC_MESSAGES_H

#include "soft_input.h"

#include <gnuradio/basic_block.h>
#include <phyfec/code.h>

#include <array>
#include <atomic>
#include <map>
#include <optional>

namespace gr::phyfec
{

/* pmt::is_dict looks at the first entry alone. */
bool is_whole_dict(pmt::pmt_t list);

struct pdu {
    pmt::pmt_t meta; /* a dictionary */
    pmt::pmt_t data; /* a uniform vector */
};

pdu read_pdu(const pmt::pmt_t &message);

/* The bits of a vector of bytes, one to a byte. Packed bytes go most significant bit first. */
std::vector<uint8_t> read_bits(const pmt::pmt_t &data, bool packed);

/* The same where exactly `count` bits are due. The last packed byte may be padded with zeros. */
std::vector<uint8_t> read_bits(const pmt::pmt_t &data, bool packed, size_t count);

pmt::pmt_t write_bits(const uint8_t *bits, size_t count, bool packed);

/* Block IDs, from a vector or list of whole numbers, or a single one. */
std::vector<uint32_t> read_ids(const pmt::pmt_t &value);

/* From a message on an "asked" port: the same, or a dictionary or PDU with "block_ids". */
std::vector<uint32_t> read_asked(const pmt::pmt_t &message);

const pmt::pmt_t &block_ids_key();

/* A vector of floats or signed integers, or of bytes in the form given. It must outlive this view.
 */
class soft_vector
{
public:
    explicit soft_vector(const pmt::pmt_t &data, soft_input::form bytes = soft_input::float32);
    soft_vector(const soft_vector &) = delete;
    phyfec_soft values() const { return d_values; }
    size_t size() const { return d_size; }

private:
    std::vector<float> d_converted;
    soft_input d_input;
    phyfec_soft d_values{};
    size_t d_size = 0;
};

const pmt::pmt_t &verdict_key();
const pmt::pmt_t &verdict_symbol(phyfec_verdict verdict);
std::optional<phyfec_verdict> read_verdict(const pmt::pmt_t &symbol);

/* Where accepted frames get no tag each, one with this key starts each run of them. Its value is
 * the pair of their verdict and their number. */
const pmt::pmt_t &untagged_key();

/* Those of one frame's findings that are not 0. */
std::vector<std::pair<pmt::pmt_t, pmt::pmt_t>> finding_details(const float *findings, size_t count);

/* "segment_verdicts", a vector of symbols, and the figures in the mask `figures`. */
std::vector<std::pair<pmt::pmt_t, pmt::pmt_t>>
result_details(const phyfec_code_info &info, const phyfec_result &result, unsigned figures);

/* `meta` with "verdict" and "accepted", and in the second form all details too. */
pmt::pmt_t with_verdict(const pmt::pmt_t &meta, phyfec_verdict verdict);
pmt::pmt_t with_result(const pmt::pmt_t &meta, const phyfec_code_info &info,
                       const phyfec_result &result);

/* A PDU for a segment that has passed: `meta` with "frame", "segment" and the verdict. */
pmt::pmt_t segment_pdu(const pmt::pmt_t &meta, uint64_t frame, size_t segment,
                       phyfec_verdict verdict, const pmt::pmt_t &payload);

/* Frames by verdict, which any thread may read. */
class verdict_counts
{
public:
    void add(phyfec_verdict verdict) { d_counts[verdict].fetch_add(1, std::memory_order_relaxed); }
    std::map<std::string, uint64_t> by_name() const;

private:
    std::array<std::atomic<uint64_t>, PHYFEC_VERDICT_COUNT> d_counts{};
};

} // namespace gr::phyfec
#endif

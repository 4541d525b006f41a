/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_PDU_CODERS_H
#define GNURADIO_PHYFEC_PDU_CODERS_H

#include <gnuradio/block.h>
#include <gnuradio/phyfec/api.h>

#include <map>

namespace gr::phyfec
{

/* Encodes the PDUs of port "in", which hold bytes if `packed` and else one bit a byte. Port "out"
 * gives the coded bits, one to a byte, with the metadata kept. Port "code" changes the code.
 * A PDU is split over as many blocks as it needs, by the rule of phyfec/splitter.h. */
class GR_PHYFEC_API pdu_encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pdu_encoder>;
    static sptr make(const std::string &code, bool packed = true);

    /* Messages that were of the wrong type or size. Each is logged. */
    virtual uint64_t dropped() const = 0;

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;
};

/* Decodes the PDUs of port "in", which hold float32, float64, int16 or int8 soft values, or bytes
 * if `input` is "bits", "packed" or "uint8". The payload leaves by "accepted" or "rejected", with
 * the verdict and the decoder's figures added to the metadata, and "block_verdicts" and
 * "block_bits" for its blocks. It is accepted if they all are. A segmented code's segments leave
 * "segments" as they pass. */
class GR_PHYFEC_API pdu_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pdu_decoder>;
    static sptr make(const std::string &code, bool packed = true, int threads = 1,
                     const std::string &input = "");

    virtual std::map<std::string, uint64_t> verdicts() const = 0;
    virtual uint64_t dropped() const = 0;

    /* Takes effect at the next frame. Throws if the description is bad. */
    virtual void set_code(const std::string &code) = 0;
};

} // namespace gr::phyfec
#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The PDU Encoder and PDU Decoder blocks. */
#include "messages.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/pdu_coders.h>

namespace gr::phyfec
{
namespace
{

class pdu_encoder_impl final : public pdu_encoder
{
public:
    pdu_encoder_impl(const std::string &description, bool packed)
        : gr::block("phyfec_pdu_encoder", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          d_code(description), d_packed(packed)
    {
        message_port_register_in(pmt::mp("in"));
        message_port_register_in(pmt::mp("code"));
        message_port_register_out(d_out_port);
        set_msg_handler(pmt::mp("in"), guarded(d_logger, d_dropped, [this](const auto &message) {
                            encode(read_pdu(message));
                        }));
        set_msg_handler(pmt::mp("code"), guarded(d_logger, d_dropped, [this](const auto &message) {
                            d_code = code(read_code_change(message).description);
                            d_announce = true;
                        }));
    }

    uint64_t dropped() const override { return d_dropped; }

private:
    void encode(const pdu &in)
    {
        const std::vector<uint8_t> payload = read_bits(in.data, d_packed, d_code.payload_bits());
        std::vector<uint8_t> coded(d_code.coded_bits());
        d_code.encode(payload.data(), 1, coded.data());
        const pmt::pmt_t meta =
            d_announce ? pmt::dict_add(in.meta, code_key(), pmt::mp(d_code.description()))
                       : in.meta;
        message_port_pub(d_out_port,
                         pmt::cons(meta, write_bits(coded.data(), coded.size(), false)));
    }

    code d_code;
    const bool d_packed;
    bool d_announce = false; /* after a change, every PDU names its code, as any may be lost */
    const pmt::pmt_t d_out_port = pmt::mp("out");
    std::atomic<uint64_t> d_dropped{0};
};

class pdu_decoder_impl final : public pdu_decoder
{
public:
    pdu_decoder_impl(const std::string &description, bool packed, int threads)
        : gr::block("phyfec_pdu_decoder", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          d_code(description, threads), d_packed(packed), d_threads(threads)
    {
        message_port_register_in(pmt::mp("in"));
        message_port_register_in(pmt::mp("code"));
        for (const pmt::pmt_t &port : {d_accepted_port, d_rejected_port, d_segments_port})
            message_port_register_out(port);
        set_msg_handler(pmt::mp("in"), guarded(d_logger, d_dropped, [this](const auto &message) {
                            decode(read_pdu(message));
                        }));
        set_msg_handler(pmt::mp("code"), guarded(d_logger, d_dropped, [this](const auto &message) {
                            change_code(message);
                        }));
    }

    std::map<std::string, uint64_t> verdicts() const override { return d_counts.by_name(); }
    uint64_t dropped() const override { return d_dropped; }

private:
    void change_code(const pmt::pmt_t &message)
    {
        const std::string description = read_code_change(message).description;
        if (description != d_code.description())
            d_code = code(description, d_threads);
    }

    static void publish_segment(void *user, uint64_t frame, size_t segment, phyfec_verdict verdict,
                                const uint8_t *payload, size_t bits)
    {
        auto *self = static_cast<pdu_decoder_impl *>(user);
        if (phyfec_verdict_accepted(verdict))
            self->message_port_pub(self->d_segments_port,
                                   segment_pdu(self->d_meta, frame, segment, verdict,
                                               write_bits(payload, bits, self->d_packed)));
    }

    void decode(const pdu &in)
    {
        if (pmt::dict_has_key(in.meta, code_key()))
            change_code(pmt::dict_ref(in.meta, code_key(), pmt::PMT_NIL));
        const soft_vector soft(in.data);
        if (soft.size() != d_code.coded_bits())
            throw std::invalid_argument("the PDU has " + std::to_string(soft.size()) +
                                        " soft values, not " + std::to_string(d_code.coded_bits()));
        d_meta = in.meta;
        const phyfec_segment_listener listener{publish_segment, this};
        phyfec_code_listen(d_code.get(), d_code.info().segments > 1 ? &listener : nullptr);
        std::vector<uint8_t> payload(d_code.payload_bits());
        phyfec_result result;
        d_code.decode(soft.values(), 1, payload.data(), &result);
        d_counts.add(result.verdict);
        message_port_pub(phyfec_verdict_accepted(result.verdict) ? d_accepted_port
                                                                 : d_rejected_port,
                         pmt::cons(with_result(in.meta, d_code.info(), result),
                                   write_bits(payload.data(), payload.size(), d_packed)));
    }

    code d_code;
    const bool d_packed;
    const int d_threads;
    pmt::pmt_t d_meta; /* of the PDU being decoded */
    const pmt::pmt_t d_accepted_port = pmt::mp("accepted"), d_rejected_port = pmt::mp("rejected"),
                     d_segments_port = pmt::mp("segments");
    verdict_counts d_counts;
    std::atomic<uint64_t> d_dropped{0};
};

} // namespace

pdu_encoder::sptr pdu_encoder::make(const std::string &code, bool packed)
{
    return gnuradio::make_block_sptr<pdu_encoder_impl>(code, packed);
}

pdu_decoder::sptr pdu_decoder::make(const std::string &code, bool packed, int threads)
{
    return gnuradio::make_block_sptr<pdu_decoder_impl>(code, packed, threads);
}

} // namespace gr::phyfec

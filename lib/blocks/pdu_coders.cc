/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The PDU Encoder and PDU Decoder blocks. */
#include "messages.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/pdu_coders.h>
#include <phyfec/splitter.h>

#include <algorithm>

namespace gr::phyfec
{
namespace
{

/* A code with the splitter that spreads messages over its blocks. */
class message_code : public code
{
public:
    explicit message_code(const std::string &description, int threads = 1)
        : code(description, threads), d_splitter(create(get()))
    {
    }

    phyfec_splitter *splitter() const { return d_splitter.get(); }

    /* Bytes cannot hold exactly one payload of, say, 324 bits: zeros that only pad it to a whole
     * byte are not sent. The receiver's padding puts them back. */
    phyfec_split split_message(const std::vector<uint8_t> &bits, bool packed) const
    {
        phyfec_split split;
        phyfec_error error;
        const bool fits = !phyfec_split_message(splitter(), bits.size(), &split, &error);
        const size_t whole = fits ? payload_bits() : bits.size() - bits.size() % payload_bits();
        const bool padded = packed && whole && bits.size() >= whole && bits.size() - whole < 8 &&
                            !std::count(bits.begin() + static_cast<long>(whole), bits.end(), 1);
        if (padded ? phyfec_split_message(splitter(), whole, &split, &error) != PHYFEC_SUCCESS
                   : !fits)
            raise(error);
        return split;
    }

    phyfec_split split_received(size_t values, bool packed) const
    {
        phyfec_split split;
        phyfec_error error;
        if (phyfec_split_received(splitter(), values, &split, &error))
            raise(error);
        if (packed && split.message_bits % 8 && split.message_bits % payload_bits())
            throw std::invalid_argument(std::to_string(values) + " soft values make a message of " +
                                        std::to_string(split.message_bits) +
                                        " bits, which is neither whole bytes nor whole blocks");
        return split;
    }

private:
    static owner<phyfec_splitter> create(phyfec_code *code)
    {
        phyfec_error error;
        return own(phyfec_splitter_create(code, &error), phyfec_splitter_destroy, error);
    }

    owner<phyfec_splitter> d_splitter;
};

/* `meta` with each block's verdict and share of the message, and its ID if it has one. */
pmt::pmt_t with_blocks(pmt::pmt_t meta, const phyfec_code_info &info, const phyfec_split &split,
                       const std::vector<phyfec_result> &results)
{
    const pmt::pmt_t verdicts = pmt::make_vector(split.blocks, pmt::PMT_NIL);
    std::vector<int32_t> bits, ids;
    for (size_t i = 0; i < split.blocks; i++) {
        pmt::vector_set(verdicts, i, verdict_symbol(results[i].verdict));
        bits.push_back(static_cast<int32_t>(phyfec_split_block_bits(&split, i)));
        ids.push_back(results[i].block_id);
    }
    meta = pmt::dict_add(meta, pmt::mp("block_verdicts"), verdicts);
    meta = pmt::dict_add(meta, pmt::mp("block_bits"), pmt::init_s32vector(bits.size(), bits));
    if (info.figures >> PHYFEC_FIGURE_BLOCK_ID & 1)
        meta = pmt::dict_add(meta, pmt::mp("block_ids"), pmt::init_s32vector(ids.size(), ids));
    return meta;
}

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
                            d_code = message_code(read_code_change(message).description);
                            d_announce = true;
                        }));
    }

    uint64_t dropped() const override { return d_dropped; }

private:
    void encode(const pdu &in)
    {
        const std::vector<uint8_t> payload = read_bits(in.data, d_packed);
        const phyfec_split split = d_code.split_message(payload, d_packed);
        std::vector<uint8_t> coded(split.coded_bits);
        phyfec_error error;
        if (phyfec_splitter_encode(d_code.splitter(), &split, payload.data(), coded.data(), &error))
            raise(error);
        const pmt::pmt_t meta =
            d_announce ? pmt::dict_add(in.meta, code_key(), pmt::mp(d_code.description()))
                       : in.meta;
        message_port_pub(d_out_port,
                         pmt::cons(meta, write_bits(coded.data(), coded.size(), false)));
    }

    message_code d_code;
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
            d_code = message_code(description, d_threads);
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
        const phyfec_split split = d_code.split_received(soft.size(), d_packed);
        d_meta = in.meta;
        const phyfec_segment_listener listener{publish_segment, this};
        phyfec_code_listen(d_code.get(), d_code.info().segments > 1 ? &listener : nullptr);
        std::vector<uint8_t> payload(split.message_bits);
        std::vector<phyfec_result> blocks(split.blocks);
        const phyfec_result result = phyfec_splitter_decode(
            d_code.splitter(), &split, soft.values(), payload.data(), blocks.data());
        const pmt::pmt_t meta = with_blocks(in.meta, d_code.info(), split, blocks);
        d_counts.add(result.verdict);
        message_port_pub(phyfec_verdict_accepted(result.verdict) ? d_accepted_port
                                                                 : d_rejected_port,
                         pmt::cons(with_result(meta, d_code.info(), result),
                                   write_bits(payload.data(), payload.size(), d_packed)));
    }

    message_code d_code;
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

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The PDU Encoder and PDU Decoder blocks. */
#include "code_changes.h"
#include "input_hint.h"
#include "message_block.h"
#include "messages.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/pdu_coders.h>
#include <phyfec/splitter.h>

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

    bool by_message = true; /* or else by set_code */

    phyfec_splitter *splitter() const { return d_splitter.get(); }

    phyfec_split split_message(const std::vector<uint8_t> &bits, bool packed) const
    {
        phyfec_split split;
        phyfec_error error;
        if (packed ? phyfec_split_bytes(splitter(), bits.data(), bits.size(), &split, &error)
                   : phyfec_split_message(splitter(), bits.size(), &split, &error))
            raise(error);
        return split;
    }

    phyfec_split split_received(size_t values, bool packed) const
    {
        phyfec_split split;
        phyfec_error error;
        if ((packed ? phyfec_split_received_bytes : phyfec_split_received)(splitter(), values,
                                                                           &split, &error))
            raise(error);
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
pmt::pmt_t with_blocks(pmt::pmt_t meta, const message_code &code, const phyfec_split &split,
                       const std::vector<phyfec_result> &results)
{
    const pmt::pmt_t verdicts = pmt::make_vector(split.blocks, pmt::PMT_NIL);
    std::vector<int32_t> bits, ids;
    for (size_t i = 0; i < split.blocks; i++) {
        pmt::vector_set(verdicts, i, verdict_symbol(results[i].verdict));
        bits.push_back(
            static_cast<int32_t>(phyfec_splitter_block_bits(code.splitter(), &split, i)));
        ids.push_back(results[i].block_id);
    }
    meta = pmt::dict_add(meta, pmt::mp("block_verdicts"), verdicts);
    meta = pmt::dict_add(meta, pmt::mp("block_bits"), pmt::init_s32vector(bits.size(), bits));
    if (code.info().figures >> PHYFEC_FIGURE_BLOCK_ID & 1)
        meta = pmt::dict_add(meta, block_ids_key(), pmt::init_s32vector(ids.size(), ids));
    return meta;
}

/* A message block whose code can be changed between PDUs, which count as its frames. */
class pdu_block : public message_block
{
protected:
    pdu_block(const std::string &description, bool packed, int threads)
        : d_code(description, threads), d_packed(packed), d_threads(threads)
    {
        listen("code", [this](const auto &message) { schedule(read_code_change(message)); });
    }

    void schedule(const code_change &change, bool by_message = true)
    {
        message_code made(change.description, d_threads);
        made.by_message = by_message;
        d_changes.add(change, d_pdus, std::move(made));
    }

    /* Returns whether there is news for a decoder. After set_code, that has keys of its own. */
    bool take_due_change()
    {
        take_waiting(d_code_port);
        std::optional<message_code> due = d_changes.take(d_pdus);
        if (!due || (!due->by_message && due->description() == d_code.description()))
            return false;
        const bool news = due->by_message || format_of(due->info()) != format_of(d_code.info());
        d_own = due->by_message ? d_own : std::pair(format_of(due->info()), due->description());
        d_code = std::move(*due);
        return news;
    }

    std::pair<std::string, std::string> d_own; /* set_code's format and description */
    message_code d_code;
    const bool d_packed;
    const int d_threads;
    std::atomic<uint64_t> d_pdus{0};

private:
    const pmt::pmt_t d_code_port = pmt::mp("code");
    code_schedule<message_code> d_changes;
};

class pdu_encoder_impl final : public pdu_encoder, public pdu_block
{
public:
    pdu_encoder_impl(const std::string &description, bool packed)
        : gr::block("phyfec_pdu_encoder", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          pdu_block(description, packed, 1)
    {
        listen("in", [this](const auto &message) { encode(read_pdu(message)); });
        message_port_register_out(d_out_port);
    }

    uint64_t dropped() const override { return d_dropped; }
    void set_code(const std::string &description) override { schedule({description, {}}, false); }

private:
    /* A decoder on an earlier hop may have left its own, which are ignored if they do not fit. */
    std::vector<uint32_t> own_ids(const pmt::pmt_t &meta, size_t blocks) const
    {
        if (!(d_code.info().figures >> PHYFEC_FIGURE_BLOCK_ID & 1) ||
            !pmt::dict_has_key(meta, block_ids_key()))
            return {};
        std::vector<uint32_t> ids = read_ids(pmt::dict_ref(meta, block_ids_key(), pmt::PMT_NIL));
        if (ids.size() != blocks && pmt::dict_has_key(meta, pmt::mp("block_verdicts")))
            return {};
        if (ids.size() != blocks)
            throw std::invalid_argument("block_ids has " + std::to_string(ids.size()) +
                                        " entries, but the PDU makes " + std::to_string(blocks) +
                                        " blocks");
        return ids;
    }

    void encode(const pdu &in)
    {
        if (take_due_change())
            d_announced = d_code.description();
        const std::vector<uint8_t> payload = read_bits(in.data, d_packed);
        const phyfec_split split = d_code.split_message(payload, d_packed);
        std::vector<uint8_t> coded(split.coded_bits);
        const std::vector<uint32_t> ids = own_ids(in.meta, split.blocks);
        d_code.number(ids);
        phyfec_error error;
        if (phyfec_splitter_encode(d_code.splitter(), &split, payload.data(), coded.data(), &error))
            raise(error);
        d_pdus++;
        message_port_pub(d_out_port, pmt::cons(encoded_meta(in.meta, d_announced),
                                               write_bits(coded.data(), coded.size(), false)));
    }

    std::string d_announced; /* after a change, every PDU names its code, as any may be lost */
    const pmt::pmt_t d_out_port = pmt::mp("out");
};

class pdu_decoder_impl final : public pdu_decoder, public pdu_block
{
public:
    pdu_decoder_impl(const std::string &description, bool packed, int threads,
                     const std::string &input)
        : gr::block("phyfec_pdu_decoder", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          pdu_block(description, packed, threads),
          d_form(input.empty() ? soft_input::float32 : soft_input::named(input))
    {
        listen(
            "in", [this](const auto &message) { decode(read_pdu(message)); }, most_waiting,
            [this](const auto &) { d_pdus++; });
        listen("asked", [this](const auto &message) { d_code.expect(read_asked(message)); });
        for (const pmt::pmt_t &port : {d_accepted_port, d_rejected_port, d_segments_port})
            message_port_register_out(port);
    }

    std::map<std::string, uint64_t> verdicts() const override { return d_counts.by_name(); }
    uint64_t dropped() const override { return d_dropped; }
    void set_code(const std::string &description) override { schedule({description, {}}, false); }

private:
    void fit_frame(const pmt::pmt_t &mark)
    {
        if (!pmt::is_symbol(mark))
            return;
        if (d_code.description() != d_fitted) /* the user has changed it */
            d_unfitted.emplace(d_code.description());
        else if (mark == d_frame)
            return;
        for (const std::string &description :
             fitted_to_frame(d_unfitted->info(), pmt::symbol_to_string(mark)))
            if (owner<phyfec_code>(phyfec_code_create(description.c_str(), nullptr),
                                   phyfec_code_destroy)) {
                d_code = message_code(description, d_threads);
                break;
            }
        d_fitted = d_code.description();
        d_frame = mark;
    }

    /* A PDU that cannot be decoded was still sent, so it counts. */
    void choose_code(const pmt::pmt_t &meta)
    {
        take_due_change();
        d_pdus++;
        fit_frame(pmt::dict_ref(meta, frame_code_key(), pmt::PMT_NIL));
        if (!pmt::dict_has_key(meta, code_key()))
            return;
        const code_change mark = read_code_change(pmt::dict_ref(meta, code_key(), pmt::PMT_NIL));
        if (mark.description != d_mark.second)
            d_mark = {format_of(code(mark.description).info()), mark.description};
        const std::string &wanted = (d_mark.first == d_own.first ? d_own : d_mark).second;
        if (wanted != d_code.description())
            d_code = message_code(wanted, d_threads);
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
        choose_code(in.meta);
        take_waiting(d_asked_port);
        const soft_vector soft(in.data, d_form);
        const size_t spare = soft.size() % d_code.coded_bits();
        const bool padded = d_form == soft_input::packed && spare < 8;
        const phyfec_split split =
            d_code.split_received(soft.size() - (padded ? spare : 0), d_packed);
        d_meta = pmt::dict_delete(decoded_meta(in.meta), frame_code_key());
        const phyfec_segment_listener listener{publish_segment, this};
        phyfec_code_listen(d_code.get(), d_code.info().segments > 1 ? &listener : nullptr);
        std::vector<uint8_t> payload(split.message_bits);
        std::vector<phyfec_result> blocks(split.blocks);
        const size_t width = phyfec_finding_count();
        std::vector<float> findings(split.blocks * width);
        phyfec_code_collect(d_code.get(), findings.data(), width, split.blocks);
        const phyfec_result result = phyfec_splitter_decode(
            d_code.splitter(), &split, soft.values(), payload.data(), blocks.data());
        if (split.coded_bits == split.blocks * d_code.coded_bits())
            d_hint.consider(*d_logger, d_code, soft.values(), blocks);
        pmt::pmt_t meta = with_blocks(d_meta, d_code, split, blocks);
        for (size_t i = 0; i < width; i++)
            meta = pmt::dict_delete(meta, pmt::mp(phyfec_finding_name(i))); /* another decoder's */
        for (size_t block = split.blocks; block--;)
            for (const auto &[key, value] : finding_details(&findings[block * width], width))
                meta = pmt::dict_add(meta, key, value);
        d_counts.add(result.verdict);
        message_port_pub(phyfec_verdict_accepted(result.verdict) ? d_accepted_port
                                                                 : d_rejected_port,
                         pmt::cons(with_result(meta, d_code.info(), result),
                                   write_bits(payload.data(), payload.size(), d_packed)));
    }

    const soft_input::form d_form;
    std::pair<std::string, std::string> d_mark; /* the latest, as d_own */
    std::optional<code> d_unfitted; /* the user's, while d_code is d_fitted to d_frame */
    std::string d_fitted;
    pmt::pmt_t d_frame;
    pmt::pmt_t d_meta; /* of the PDU being decoded */
    const pmt::pmt_t d_accepted_port = pmt::mp("accepted"), d_rejected_port = pmt::mp("rejected"),
                     d_segments_port = pmt::mp("segments"), d_asked_port = pmt::mp("asked");
    verdict_counts d_counts;
    input_hint d_hint;
};

} // namespace

pdu_encoder::sptr pdu_encoder::make(const std::string &code, bool packed)
{
    return gnuradio::make_block_sptr<pdu_encoder_impl>(code, packed);
}

pdu_decoder::sptr pdu_decoder::make(const std::string &code, bool packed, int threads,
                                    const std::string &input)
{
    return gnuradio::make_block_sptr<pdu_decoder_impl>(code, packed, threads, input);
}

} // namespace gr::phyfec

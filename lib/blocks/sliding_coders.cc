/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Sliding Polar Encoder and Decoder blocks. */
#include "code_changes.h"
#include "message_block.h"
#include "messages.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/sliding_coders.h>
#include <phyfec/sliding.h>

#include <algorithm>
#include <deque>

namespace gr::phyfec
{
namespace
{

using bit_vector = std::vector<uint8_t>;

/* Numbers the PDUs of one port. A bad PDU uses up its number too, so the ports stay in step. */
class pair_counter
{
public:
    /* The PDU, with the number in its metadata. */
    pdu read(const pmt::pmt_t &message)
    {
        d_last++;
        pdu in = read_pdu(message);
        const pmt::pmt_t given = pmt::dict_ref(in.meta, d_key, pmt::from_uint64(d_last));
        if (!pmt::is_uint64(given) && !(pmt::is_integer(given) && pmt::to_long(given) >= 0))
            throw std::invalid_argument("its \"pair\" is not a whole number from 0");
        d_last = pmt::to_uint64(given);
        in.meta = with_number(in.meta, d_last);
        return in;
    }

    void skip() { d_last++; }
    uint64_t last() const { return d_last; }

    pmt::pmt_t with_number(const pmt::pmt_t &meta, uint64_t pair) const
    {
        return pmt::dict_add(meta, d_key, pmt::from_uint64(pair));
    }

private:
    const pmt::pmt_t d_key = pmt::mp("pair");
    uint64_t d_last = UINT64_MAX;
};

/* What the two blocks share. */
class window_block : public message_block
{
protected:
    window_block(const std::string &description, bool packed)
        : d_window(create(description)), d_info(*phyfec_sliding_describe(d_window.get())),
          d_packed(packed)
    {
    }

    static owner<phyfec_sliding> create(const std::string &description)
    {
        phyfec_error error;
        return own(phyfec_sliding_create(description.c_str(), &error), phyfec_sliding_destroy,
                   error);
    }

    void take_change()
    {
        std::optional<owner<phyfec_sliding>> next = d_changes.take(0);
        if (!next)
            return;
        const phyfec_sliding_info &info = *phyfec_sliding_describe(next->get());
        if (info.a_bits != d_info.a_bits || info.b_bits != d_info.b_bits ||
            info.shared_bits != d_info.shared_bits || info.second_bits != d_info.second_bits)
            let_go();
        d_info = info;
        d_window = std::move(*next);
    }

    /* Of what waits for its pair, when the sizes change. */
    virtual void let_go() = 0;

    void listen_for_pairs(const char *port, pair_counter &pairs,
                          std::function<void(const pdu &)> take)
    {
        listen(
            port,
            [this, &pairs, take = std::move(take)](const auto &message) {
                take_change();
                take(pairs.read(message));
            },
            most_waiting, [&pairs](const auto &) { pairs.skip(); });
    }

    code_schedule<owner<phyfec_sliding>> d_changes;
    owner<phyfec_sliding> d_window;
    phyfec_sliding_info d_info;
    const bool d_packed;
};

class sliding_encoder_impl final : public sliding_encoder, public window_block
{
public:
    sliding_encoder_impl(const std::string &description, const std::string &words, bool packed)
        : gr::block("phyfec_sliding_encoder", io_signature::make(0, 0, 0),
                    io_signature::make(0, 0, 0)),
          window_block(description, packed), d_both(words == "both")
    {
        if (!d_both && words != "first" && words != "second")
            throw std::invalid_argument("words=" + words + " is not one of both, first, second");
        if (words != "second") {
            listen("a", [this](const auto &message) {
                take_change();
                take_a(read_pdu(message));
            });
            message_port_register_out(d_first_port);
        }
        if (words != "first") {
            listen_for_pairs("b", d_pairs, [this](const pdu &in) { take_b(in); });
            message_port_register_out(d_second_port);
        }
        if (words == "first")
            listen_for_pairs("shared", d_pairs, [this](const pdu &in) { take_shared(in); });
        if (words == "second")
            message_port_register_out(d_shared_port);
    }

    uint64_t dropped() const override { return d_dropped; }
    void set_code(const std::string &description) override
    {
        d_changes.add({}, 0, create(description));
    }

private:
    struct message {
        pmt::pmt_t meta;
        bit_vector bits;
        uint64_t pair;
    };

    void let_go() override
    {
        d_dropped += d_a.size() + d_b.size();
        d_a.clear();
        d_b.clear();
    }

    void take_a(const pdu &in)
    {
        enqueue(d_a, {in.meta, read_bits(in.data, d_packed, d_info.a_bits), 0});
    }

    void take_shared(const pdu &in)
    {
        enqueue(d_b, {in.meta, read_bits(in.data, false, d_info.shared_bits), d_pairs.last()});
    }

    void take_b(const pdu &in)
    {
        message b{in.meta, read_bits(in.data, d_packed, d_info.b_bits), d_pairs.last()};
        if (d_both)
            return enqueue(d_b, std::move(b));
        message_port_pub(d_shared_port,
                         pmt::cons(d_pairs.with_number(pmt::make_dict(), b.pair),
                                   write_bits(b.bits.data(), d_info.shared_bits, false)));
        send_second(b);
    }

    void enqueue(std::deque<message> &queue, message m)
    {
        if (queue.size() == most_waiting)
            throw std::length_error("too many are waiting for the other message of their pair");
        queue.push_back(std::move(m));
        if (d_a.empty() || d_b.empty())
            return;
        send_first(d_a.front(), d_b.front());
        if (d_both)
            send_second(d_b.front());
        d_a.pop_front();
        d_b.pop_front();
    }

    void send_first(const message &a, const message &b)
    {
        std::vector<float> symbols(d_info.first_bits);
        phyfec_sliding_encode_first(d_window.get(), a.bits.data(), b.bits.data(), symbols.data(),
                                    nullptr);
        message_port_pub(d_first_port, pmt::cons(d_pairs.with_number(a.meta, b.pair),
                                                 pmt::init_f32vector(symbols.size(), symbols)));
    }

    void send_second(const message &b)
    {
        std::vector<float> symbols(d_info.second_bits);
        phyfec_sliding_encode_second(d_window.get(), b.bits.data(), symbols.data(), nullptr);
        message_port_pub(d_second_port,
                         pmt::cons(b.meta, pmt::init_f32vector(symbols.size(), symbols)));
    }

    const bool d_both;
    pair_counter d_pairs;
    std::deque<message> d_a, d_b; /* d_b holds B, or only its shared bits */
    const pmt::pmt_t d_first_port = pmt::mp("first"), d_second_port = pmt::mp("second"),
                     d_shared_port = pmt::mp("shared");
};

class sliding_decoder_impl final : public sliding_decoder, public window_block
{
public:
    sliding_decoder_impl(const std::string &description, bool packed, int wait)
        : gr::block("phyfec_sliding_decoder", io_signature::make(0, 0, 0),
                    io_signature::make(0, 0, 0)),
          window_block(description, packed), d_wait(static_cast<size_t>(wait))
    {
        if (d_wait > most_waiting)
            throw std::invalid_argument("wait=" + std::to_string(wait) + " is not from 0 to " +
                                        std::to_string(most_waiting));
        listen_for_pairs("first", d_first_pairs, [this](const pdu &in) { take_first(in); });
        listen_for_pairs("second", d_second_pairs, [this](const pdu &in) { take_second(in); });
        for (const pmt::pmt_t &port : {d_a_port, d_b_port, d_rejected_port})
            message_port_register_out(port);
        d_layout.figures = d_info.figures;
    }

    std::map<std::string, uint64_t> verdicts() const override { return d_counts.by_name(); }
    uint64_t helped() const override { return d_helped; }
    uint64_t dropped() const override { return d_dropped; }
    void set_code(const std::string &description) override
    {
        d_changes.add({}, 0, create(description));
    }

private:
    struct copy {
        uint64_t pair;
        bit_vector bits; /* empty if it was rejected */
    };

    struct second_word {
        uint64_t pair;
        pdu in;
        bit_vector b;
        phyfec_result result{};
        bool helped = false;
    };

    template <typename T>
    static std::optional<T> remove_pair(std::deque<T> &queue, uint64_t pair)
    {
        const auto at = std::find_if(queue.begin(), queue.end(),
                                     [&](const T &item) { return item.pair == pair; });
        if (at == queue.end())
            return std::nullopt;
        T item = std::move(*at);
        queue.erase(at);
        return item;
    }

    static phyfec_soft checked(const soft_vector &soft, size_t size)
    {
        if (soft.size() != size)
            throw std::invalid_argument("the PDU has " + std::to_string(soft.size()) +
                                        " soft values, not " + std::to_string(size));
        return soft.values();
    }

    void take_first(const pdu &in)
    {
        const soft_vector soft(in.data);
        bit_vector a(d_info.a_bits);
        copy found{d_first_pairs.last(), bit_vector(d_info.shared_bits)};
        phyfec_result a_result, copy_result;
        phyfec_sliding_decode_first(d_window.get(), checked(soft, d_info.first_bits), a.data(),
                                    &a_result, found.bits.data(), &copy_result);
        publish(
            d_a_port,
            pmt::dict_add(in.meta, pmt::mp("copy_verdict"), verdict_symbol(copy_result.verdict)), a,
            a_result);
        if (!phyfec_verdict_accepted(copy_result.verdict))
            found.bits.clear();
        d_latest_first = found.pair;
        while (!d_held.empty() && d_held.front().pair < found.pair)
            give_up_oldest();
        if (std::optional<second_word> word = remove_pair(d_held, found.pair)) {
            if (!found.bits.empty())
                decode(*word, found.bits.data());
            publish(*word);
        } else {
            keep(std::move(found));
        }
    }

    /* A pair's number may come round again, as when a transmitter restarts: the new copy stands. */
    void keep(copy found)
    {
        remove_pair(d_copies, found.pair);
        d_copies.push_back(std::move(found));
        if (d_copies.size() > most_waiting)
            d_copies.pop_front();
    }

    void take_second(const pdu &in)
    {
        second_word word{d_second_pairs.last(), in, bit_vector(d_info.b_bits)};
        while (!d_copies.empty() && d_copies.front().pair < word.pair)
            d_copies.pop_front();
        const std::optional<copy> found = remove_pair(d_copies, word.pair);
        decode(word, found && !found->bits.empty() ? found->bits.data() : nullptr);
        const bool first_is_past = found || (d_latest_first && *d_latest_first >= word.pair);
        if (first_is_past || phyfec_verdict_accepted(word.result.verdict))
            return publish(word);
        d_held.push_back(std::move(word));
        if (d_held.size() > d_wait)
            give_up_oldest();
    }

    void let_go() override
    {
        d_copies.clear();
        while (!d_held.empty())
            give_up_oldest();
    }

    void give_up_oldest()
    {
        publish(d_held.front());
        d_held.pop_front();
    }

    void decode(second_word &word, const uint8_t *shared)
    {
        const soft_vector soft(word.in.data);
        word.helped = phyfec_sliding_decode_second(
            d_window.get(), checked(soft, d_info.second_bits), shared, word.b.data(), &word.result);
    }

    void publish(const second_word &word)
    {
        d_helped += word.helped;
        publish(d_b_port,
                pmt::dict_add(word.in.meta, pmt::mp("helped"), pmt::from_bool(word.helped)), word.b,
                word.result);
    }

    void publish(const pmt::pmt_t &port, const pmt::pmt_t &meta, const bit_vector &bits,
                 const phyfec_result &result)
    {
        d_counts.add(result.verdict);
        const pmt::pmt_t all =
            with_result(pmt::dict_add(meta, pmt::mp("message"), port), d_layout, result);
        message_port_pub(phyfec_verdict_accepted(result.verdict) ? port : d_rejected_port,
                         pmt::cons(all, write_bits(bits.data(), bits.size(), d_packed)));
    }

    const size_t d_wait;
    phyfec_code_info d_layout{}; /* says which figures a result has */
    pair_counter d_first_pairs, d_second_pairs;
    std::optional<uint64_t> d_latest_first;
    std::deque<copy> d_copies;
    std::deque<second_word> d_held;
    const pmt::pmt_t d_a_port = pmt::mp("a"), d_b_port = pmt::mp("b"),
                     d_rejected_port = pmt::mp("rejected");
    verdict_counts d_counts;
    std::atomic<uint64_t> d_helped{0};
};

} // namespace

sliding_encoder::sptr sliding_encoder::make(const std::string &code, const std::string &words,
                                            bool packed)
{
    return gnuradio::make_block_sptr<sliding_encoder_impl>(code, words, packed);
}

sliding_decoder::sptr sliding_decoder::make(const std::string &code, bool packed, int wait)
{
    return gnuradio::make_block_sptr<sliding_decoder_impl>(code, packed, wait);
}

} // namespace gr::phyfec

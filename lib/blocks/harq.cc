/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The HARQ Transmitter and HARQ Receiver blocks. */
#include "harq_messages.h"
#include "message_block.h"
#include "timer.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/harq.h>
#include <gnuradio/phyfec/harq_core.h>

#include <deque>
#include <mutex>

namespace gr::phyfec
{
namespace
{

/* The description for new transport blocks, which any thread may set. Empty, it is the first. */
class shared_description
{
public:
    void set(const std::string &description)
    {
        const std::lock_guard lock(d_lock);
        d_text = description;
    }

    std::string get()
    {
        const std::lock_guard lock(d_lock);
        return d_text;
    }

private:
    std::mutex d_lock;
    std::string d_text;
};

class harq_transmitter_impl final : public harq_transmitter, public message_block
{
public:
    harq_transmitter_impl(owner<phyfec_harq_transmitter> core, double timeout, bool packed)
        : gr::block("phyfec_harq_transmitter", io_signature::make(0, 0, 0),
                    io_signature::make(0, 0, 0)),
          d_core(std::move(core)), d_tick(timeout / (ticks - 1)), d_packed(packed)
    {
        for (const char *port : {"out", "acknowledged", "given_up"})
            message_port_register_out(pmt::mp(port));
        listen("in", and_advance([this](const auto &message) { enqueue(read_pdu(message)); }));
        listen("feedback",
               and_advance([this](const auto &message) { take_feedback(read_pdu(message)); }));
        listen("tick", and_advance([this](const auto &) {
                   d_tick_queued = false;
                   phyfec_harq_tick(d_core.get());
               }));
    }

    /* A transmission falls between two ticks, so the first counts for nothing. */
    static constexpr size_t ticks = 9;

    /* At most one tick waits, so a block that was held up does not time out all at once. */
    bool start() override
    {
        d_clock.start(d_tick, [this] {
            if (!d_tick_queued.exchange(true))
                _post(pmt::mp("tick"), pmt::PMT_T);
        });
        return true;
    }

    bool stop() override
    {
        d_clock.stop();
        return true;
    }

    void set_code(const std::string &description) override
    {
        make_harq_transmitter(description, 1, 1, {0}, 1, false);
        d_description.set(description);
    }

    void adapt() override { d_adapts = true; }
    uint64_t acknowledged() const override { return d_acknowledged; }
    uint64_t given_up() const override { return d_given_up; }
    uint64_t dropped() const override { return d_dropped; }

private:
    handler and_advance(handler take)
    {
        return [this, take = std::move(take)](const pmt::pmt_t &message) {
            take(message);
            advance();
        };
    }

    /* Selects the format of a PDU's size, and returns its bits. */
    std::vector<uint8_t> take_format(const pdu &in)
    {
        const size_t usual = select(d_core.get(), d_description.get(), 0).tbs;
        const size_t bits = pmt::length(in.data) * (d_packed ? 8 : 1);
        if (!bits)
            throw std::invalid_argument("a transport block cannot be empty");
        const bool padded = d_packed && bits == (usual + 7) / 8 * 8;
        const std::string description = d_description.get();
        const phyfec_harq_info &info = select(d_core.get(), description, padded ? usual : bits);
        d_coded.resize(std::max(d_coded.size(), info.usual.g));
        return read_bits(in.data, d_packed, info.tbs);
    }

    void enqueue(const pdu &in)
    {
        take_format(in);
        if (d_queue.size() == most_waiting)
            throw std::length_error("8192 transport blocks are waiting already");
        d_queue.push_back(in);
    }

    void take_feedback(const pdu &in)
    {
        phyfec_harq_feedback feedback{number(in.meta, "process"), number(in.meta, "block"),
                                      number(in.meta, "attempt"), 0};
        const phyfec_harq_info *info = phyfec_harq_process_describe(d_core.get(), feedback.process);
        if (!info || !d_in_flight.count(feedback.block))
            return;
        const std::vector<uint8_t> ok = read_bits(in.data, false, info->groups);
        for (size_t group = 0; group < ok.size(); group++)
            feedback.groups_ok |= uint32_t(ok[group]) << group;
        if (phyfec_harq_take_feedback(d_core.get(), &feedback) && d_adapts)
            phyfec_harq_transmitter_adapt(d_core.get(), snr_of(in.meta));
    }

    void advance()
    {
        for (phyfec_harq_outcome outcome; phyfec_harq_next_outcome(d_core.get(), &outcome);)
            report(outcome);
        for (; !d_queue.empty() && phyfec_harq_free_processes(d_core.get()); d_queue.pop_front())
            guarded([this] { submit(d_queue.front()); });
        for (phyfec_harq_grant grant; phyfec_harq_transmit(d_core.get(), &grant, d_coded.data());)
            send(grant);
    }

    void submit(const pdu &in)
    {
        uint64_t block = 0;
        phyfec_error error;
        if (phyfec_harq_submit(d_core.get(), take_format(in).data(), &block, &error))
            raise(error);
        d_in_flight.emplace(block, in);
    }

    void send(const phyfec_harq_grant &grant)
    {
        const phyfec_harq_info &info = *phyfec_harq_process_describe(d_core.get(), grant.process);
        const pmt::pmt_t meta = transmission_meta(
            d_in_flight.at(grant.block).meta,
            {false, grant.process, grant.block, grant.attempt, info.groups, grant.groups, grant.rv,
             grant.layers, info.tbs, phyfec_harq_chosen_rate(&info), 0},
            grant.qm);
        message_port_pub(pmt::mp("out"),
                         pmt::cons(meta, write_bits(d_coded.data(), grant.g, false)));
    }

    void report(const phyfec_harq_outcome &outcome)
    {
        const pdu block = d_in_flight.extract(outcome.block).mapped();
        if (!outcome.acknowledged)
            d_logger->warn("gave up block {:d} after {:d} transmissions", outcome.block,
                           outcome.transmissions);
        const pmt::pmt_t meta =
            with_numbers(block.meta, {{"process", outcome.process},
                                      {"block", outcome.block},
                                      {"transmissions", outcome.transmissions}});
        message_port_pub(pmt::mp(outcome.acknowledged ? "acknowledged" : "given_up"),
                         pmt::cons(meta, block.data));
        ++(outcome.acknowledged ? d_acknowledged : d_given_up);
    }

    const owner<phyfec_harq_transmitter> d_core;
    shared_description d_description;
    const std::chrono::duration<double> d_tick;
    const bool d_packed;
    std::vector<uint8_t> d_coded;
    std::deque<pdu> d_queue;
    std::map<uint64_t, pdu> d_in_flight;
    std::atomic<uint64_t> d_acknowledged{0}, d_given_up{0};
    std::atomic<bool> d_tick_queued{false}, d_adapts{false};
    timer d_clock;
};

class harq_receiver_impl final : public harq_receiver, public message_block
{
public:
    harq_receiver_impl(const std::string &description, size_t processes, bool packed)
        : gr::block("phyfec_harq_receiver", io_signature::make(0, 0, 0),
                    io_signature::make(0, 0, 0)),
          d_core(make_harq_receiver(description, processes)), d_packed(packed)
    {
        for (const char *port : {"out", "feedback", "lost"})
            message_port_register_out(pmt::mp(port));
        listen("in", [this](const auto &message) { receive(read_pdu(message)); });
    }

    void set_code(const std::string &description) override
    {
        make_harq_receiver(description, 1);
        d_description.set(description);
    }

    uint64_t delivered() const override { return d_delivered; }
    uint64_t dropped() const override { return d_dropped; }

private:
    static phyfec_harq_grant read_grant(const phyfec_harq_info &info, const pmt::pmt_t &meta,
                                        size_t g)
    {
        const phyfec_harq_grant &usual = info.usual;
        const pmt::pmt_t cbgti = entry(meta, "cbgti");
        return {number(meta, "process", 0),
                number(meta, "block"),
                number(meta, "attempt", 0),
                g,
                number(meta, "qm", usual.qm),
                number(meta, "layers", usual.layers),
                number(meta, "rv", usual.rv),
                pmt::is_null(cbgti) ? usual.groups : parse_cbgti(info, pmt::write_string(cbgti)),
                entry(meta, "flush") == pmt::PMT_T};
    }

    void receive(const pdu &in)
    {
        if (pmt::is_u8vector(in.data))
            throw std::invalid_argument("the PDU holds bytes, not soft values; after a Burst "
                                        "Receiver, connect its port \"soft\"");
        const soft_vector soft(in.data);
        phyfec_error error;
        if (phyfec_harq_receiver_adapt(d_core.get(), number(in.meta, "chosen_rate", 0),
                                       number(in.meta, "qm", 0), &error))
            raise(error);
        const std::string description = d_description.get();
        const phyfec_harq_info &info = select(d_core.get(), description, number(in.meta, "tbs", 0));
        const phyfec_harq_grant grant = read_grant(info, in.meta, soft.size());
        d_payload.resize(info.tbs);
        phyfec_harq_reception got;
        if (phyfec_harq_receive(d_core.get(), &grant, soft.values(), d_payload.data(), &got,
                                &error))
            raise(error);
        d_stale = got.stale ? d_stale + 1 : 0;
        if (d_stale == info.processes + 1)
            d_logger->warn(
                "only old blocks arrive; if the transmitter restarted, restart this end");
        if (got.stale)
            return;
        if (got.lost)
            message_port_pub(pmt::mp("lost"),
                             pmt::cons(with_numbers(pmt::make_dict(), {{"process", grant.process},
                                                                       {"block", got.lost_block}}),
                                       pmt::make_u8vector(0, 0)));
        if (got.deliver) {
            message_port_pub(pmt::mp("out"),
                             pmt::cons(with_verdict(pmt::dict_delete(in.meta, pmt::mp("harq")),
                                                    got.result.verdict),
                                       write_bits(d_payload.data(), info.tbs, d_packed)));
            d_delivered++;
        }
        answer(got, info.groups, snr_of(in.meta));
    }

    void answer(const phyfec_harq_reception &got, size_t groups, double snr_db)
    {
        const phyfec_harq_feedback &f = got.feedback;
        message_port_pub(pmt::mp("feedback"),
                         feedback_pdu(with_verdict(pmt::make_dict(), got.result.verdict),
                                      {true, f.process, f.block, f.attempt, groups, f.groups_ok, 0,
                                       0, 0, 0, snr_db}));
    }

    const owner<phyfec_harq_receiver> d_core;
    shared_description d_description;
    const bool d_packed;
    std::vector<uint8_t> d_payload;
    size_t d_stale = 0; /* transmissions in a row */
    std::atomic<uint64_t> d_delivered{0};
};

} // namespace

harq_transmitter::sptr harq_transmitter::make(const std::string &code, size_t processes,
                                              size_t max_transmissions,
                                              const std::vector<int> &rv_sequence, double timeout,
                                              bool keep_g, bool packed)
{
    if (!(timeout >= 0.001 && timeout <= 3600))
        throw std::invalid_argument("timeout=" + std::to_string(timeout) +
                                    " is not from 0.001 to 3600 seconds");
    return gnuradio::make_block_sptr<harq_transmitter_impl>(
        make_harq_transmitter(code, processes, max_transmissions, rv_sequence,
                              harq_transmitter_impl::ticks, keep_g),
        timeout, packed);
}

harq_receiver::sptr harq_receiver::make(const std::string &code, size_t processes, bool packed)
{
    return gnuradio::make_block_sptr<harq_receiver_impl>(code, processes, packed);
}

} // namespace gr::phyfec

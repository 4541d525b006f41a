/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "message_block.h"
#include "messages.h"
#include "timer.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/phyfec/link_monitor.h>

#include <bitset>
#include <deque>
#include <iomanip>

namespace gr::phyfec
{
namespace
{

/* Counts the bursts that left no trace but a gap in the sequence numbers. */
class gap_counter
{
public:
    /* A burst whose number could not be read: it is counted already, and explains a gap. */
    void saw_unnumbered() { d_unnumbered++; }

    void saw(uint16_t number)
    {
        const uint16_t gap = number - d_next;
        const bool behind = gap >= 0x8000;
        if (behind && d_missing[number]) { /* late, having waited for its code */
            d_missing.reset(number);
            lost -= lost > 0;
            return;
        }
        if (!d_started || behind || (!number && gap > 0x100)) { /* a new transmitter */
            d_missing.reset();
        } else {
            lost += gap - std::min<uint64_t>(gap, d_unnumbered);
            while (d_next != number)
                d_missing.set(d_next++);
            d_missing.reset(number);
        }
        d_started = true;
        d_next = number + 1;
        d_unnumbered = 0;
    }

    uint64_t lost = 0;

private:
    std::bitset<0x10000> d_missing;
    bool d_started = false;
    uint16_t d_next = 0;
    uint64_t d_unnumbered = 0;
};

struct totals {
    std::map<pmt::pmt_t, uint64_t> by_verdict;
    gap_counter gaps;
    uint64_t seen = 0, accepted = 0, bits = 0;
    uint64_t iterations = 0, iterated = 0; /* their sum, and the frames that told */
    std::optional<double> snr_db;          /* of the latest burst */

    uint64_t frames() const { return seen + gaps.lost; }
};

double share_failed(uint64_t accepted, uint64_t frames)
{
    return frames > accepted ? 1 - static_cast<double>(accepted) / static_cast<double>(frames) : 0;
}

class link_monitor_impl final : public link_monitor, public message_block
{
public:
    link_monitor_impl(double interval, bool log, bool packed, double window)
        : gr::block("phyfec_link_monitor", io_signature::make(0, 1, 1),
                    io_signature::make(0, 0, 0)),
          d_interval(interval), d_log(log), d_bits_an_item(packed ? 8 : 1)
    {
        if (!(interval >= 0.01 && interval <= 86400))
            throw std::invalid_argument("interval=" + std::to_string(interval) +
                                        " is not from 0.01 to 86400 seconds");
        if (!(window >= 0 && window <= 86400))
            throw std::invalid_argument("window=" + std::to_string(window) +
                                        " is not from 0 to 86400 seconds");
        d_window = static_cast<size_t>(std::max(std::round(window / interval), 1.0));
        listen("reset", [this](const auto &) { reset(); });
        for (const char *port : {"report", "error_rate", "goodput"})
            message_port_register_out(pmt::mp(port));
        listen(
            "in", [this](const auto &message) { count_pdu(read_pdu(message)); },
            most_waiting_if_quick);
    }

    bool start() override
    {
        d_since = std::chrono::steady_clock::now();
        d_published = false;
        d_timer.start(d_interval, [this] { tick(true); });
        return true;
    }

    /* A run shorter than one interval still gets a report, at its end. */
    bool stop() override
    {
        if (d_timer.stop())
            tick(!d_published);
        return true;
    }

    int general_work(int /*noutput_items*/, gr_vector_int &ninput_items,
                     gr_vector_const_void_star & /*input_items*/,
                     gr_vector_void_star & /*output_items*/) override
    {
        get_tags_in_window(d_tags, 0, 0, ninput_items[0]);
        const std::lock_guard lock(d_lock);
        uint64_t from = nitems_read(0);
        for (const gr::tag_t &tag : d_tags) {
            if (tag.key == d_iterations_key)
                count_iterations(tag.value);
            if (tag.key != verdict_key() && tag.key != untagged_key())
                continue;
            d_totals.bits += d_in_accepted_frame ? tag.offset - from : 0;
            from = tag.offset;
            d_in_accepted_frame = count_tagged(tag.value);
        }
        d_totals.bits += d_in_accepted_frame ? nitems_read(0) + ninput_items[0] - from : 0;
        consume_each(ninput_items[0]);
        return 0;
    }

    std::map<std::string, uint64_t> verdicts() const override
    {
        const std::lock_guard lock(d_lock);
        std::map<std::string, uint64_t> counts;
        for (const auto &[verdict, count] : d_totals.by_verdict)
            counts[pmt::symbol_to_string(verdict)] = count;
        if (d_totals.gaps.lost)
            counts["lost"] += d_totals.gaps.lost;
        return counts;
    }

    double error_rate() const override
    {
        const std::lock_guard lock(d_lock);
        return share_failed(d_totals.accepted, d_totals.frames());
    }

    double recent_error_rate() const override
    {
        const std::lock_guard lock(d_lock);
        const mark &first = d_marks.front();
        return share_failed(d_totals.accepted - first.accepted,
                            std::max(d_totals.frames(), first.frames) - first.frames);
    }

    double iterations() const override
    {
        const std::lock_guard lock(d_lock);
        const mark &first = d_marks.front();
        return static_cast<double>(d_totals.iterations - first.iterations) /
               static_cast<double>(std::max<uint64_t>(d_totals.iterated - first.iterated, 1));
    }

    double goodput() const override { return d_goodput; }

    std::string summary() const override
    {
        const std::lock_guard lock(d_lock);
        std::ostringstream line;
        line << d_totals.frames() << " frames";
        const char *separator = ": ";
        for (const auto &[verdict, count] : verdicts())
            line << std::exchange(separator, ", ") << count << ' ' << verdict;
        line << "; error rate " << std::setprecision(3) << recent_error_rate() << std::fixed
             << std::setprecision(1) << "; " << d_goodput / 1e3 << " kbit/s";
        if (d_totals.snr_db)
            line << "; SNR " << *d_totals.snr_db << " dB";
        return line.str();
    }

    void reset() override
    {
        const std::lock_guard lock(d_lock);
        d_totals = {};
        d_marks = {{}};
    }

private:
    void tick(bool publishing)
    {
        const std::lock_guard lock(d_lock);
        d_published = true;
        if (publishing)
            publish();
        if (d_log)
            d_logger->info("{:s}", summary());
    }

    void count_iterations(const pmt::pmt_t &value)
    {
        if (!pmt::is_integer(value) || pmt::to_long(value) < 0)
            return;
        d_totals.iterations += pmt::to_uint64(value);
        d_totals.iterated++;
    }

    /* Returns whether the frames were accepted. */
    bool count(const pmt::pmt_t &verdict, uint64_t frames = 1)
    {
        const bool accepted =
            verdict == verdict_symbol(PHYFEC_OK) || verdict == verdict_symbol(PHYFEC_UNCHECKED);
        d_totals.by_verdict[verdict] += frames;
        d_totals.seen += frames;
        d_totals.accepted += accepted ? frames : 0;
        return accepted;
    }

    /* One frame's verdict, or that of a run of untagged ones with their number. */
    bool count_tagged(const pmt::pmt_t &value)
    {
        if (pmt::is_pair(value) && pmt::is_symbol(pmt::car(value)) &&
            pmt::is_uint64(pmt::cdr(value)))
            return count(pmt::car(value), pmt::to_uint64(pmt::cdr(value)));
        return pmt::is_symbol(value) && count(value);
    }

    void count_pdu(const pdu &in)
    {
        const auto entry = [&](const char *key) {
            return pmt::dict_ref(in.meta, pmt::mp(key), pmt::PMT_NIL);
        };
        if (!pmt::is_symbol(entry("verdict")))
            throw std::invalid_argument("the PDU's metadata has no verdict");
        const std::lock_guard lock(d_lock);
        if (count(entry("verdict")))
            d_totals.bits += d_bits_an_item * pmt::length(in.data);
        count_iterations(entry("iterations"));
        if (pmt::is_real(entry("snr_db")))
            d_totals.snr_db = pmt::to_double(entry("snr_db"));
        if (pmt::is_integer(entry("sequence")))
            d_totals.gaps.saw(static_cast<uint16_t>(pmt::to_long(entry("sequence"))));
        else
            d_totals.gaps.saw_unnumbered();
    }

    pmt::pmt_t report(double recent_error_rate) const
    {
        pmt::pmt_t all = pmt::make_dict(), counts = pmt::make_dict();
        const auto add = [&](const char *key, const pmt::pmt_t &value) {
            all = pmt::dict_add(all, pmt::mp(key), value);
        };
        for (const auto &[verdict, count] : verdicts())
            counts = pmt::dict_add(counts, pmt::mp(verdict), pmt::from_uint64(count));
        add("verdicts", counts);
        if (d_totals.snr_db)
            add("snr_db", pmt::from_double(*d_totals.snr_db));
        add("goodput", pmt::from_double(d_goodput));
        add("recent_error_rate", pmt::from_double(recent_error_rate));
        add("error_rate", pmt::from_double(error_rate()));
        add("frames", pmt::from_uint64(d_totals.frames()));
        return all;
    }

    void publish()
    {
        const auto now = std::chrono::steady_clock::now();
        const std::chrono::duration<double> elapsed = now - std::exchange(d_since, now);
        const mark last = d_marks.back();
        const uint64_t frames = std::max(d_totals.frames(), last.frames) - last.frames;
        const double errors = share_failed(d_totals.accepted - last.accepted, frames);
        d_goodput = static_cast<double>(d_totals.bits - last.bits) / elapsed.count();
        if (frames) /* a silent link keeps its last figures */
            d_marks.push_back({d_totals.frames(), d_totals.accepted, d_totals.bits,
                               d_totals.iterations, d_totals.iterated});
        if (d_marks.size() > d_window + 1)
            d_marks.pop_front();
        const auto send = [this](const char *name, double value) {
            message_port_pub(pmt::mp(name), pmt::cons(pmt::mp(name), pmt::from_double(value)));
        };
        message_port_pub(pmt::mp("report"), report(errors));
        send("goodput", d_goodput);
        if (frames)
            send("error_rate", errors);
    }

    const std::chrono::duration<double> d_interval;
    const bool d_log;
    const size_t d_bits_an_item;

    mutable std::recursive_mutex d_lock;
    totals d_totals;
    struct mark {
        uint64_t frames, accepted, bits, iterations, iterated;
    };
    std::deque<mark> d_marks{{}}; /* the totals at the ends of the window's intervals */
    size_t d_window = 1;
    const pmt::pmt_t d_iterations_key = pmt::mp("iterations");
    std::chrono::steady_clock::time_point d_since;
    std::atomic<double> d_goodput{0};
    bool d_in_accepted_frame = false, d_published = false;
    std::vector<gr::tag_t> d_tags;
    timer d_timer;
};

} // namespace

link_monitor::sptr link_monitor::make(double interval, bool log, bool packed, double window)
{
    return gnuradio::make_block_sptr<link_monitor_impl>(interval, log, packed, window);
}

} // namespace gr::phyfec

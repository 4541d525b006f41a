/* SPDX-License-Identifier: GPL-3.0-or-later */
/* gr-fec's tagged and async blocks announce each packet's size with set_frame_size, and most of
 * them then call generic_work whatever the answer. A refusal, where it is heard, makes the async
 * blocks skip their check against the MTU or throw. So these objects take every size, and keep
 * generic_work within the buffers that the block has for that size. */
#include "packet_coder.h"

#include <gnuradio/constants.h>
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/fec_objects.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace gr::phyfec
{
namespace
{

/* void * up to GNU Radio 3.10.10, and const void * from 3.10.11. */
template <typename Object, typename Input>
Input input_of(void (Object::*)(Input, void *));

/* Never below the true ratio, as the async blocks truncate size x rate. */
double rate_of(size_t out, size_t in)
{
    const double rate = double(out) / double(in);
    return std::fma(rate, double(in), -double(out)) < 0 ? std::nextafter(rate, HUGE_VAL) : rate;
}

/* The async decoder rounds size x rate to the nearest from GNU Radio 3.10.10, and down before. */
bool rounds_packet_sizes()
{
    static const bool rounds = std::atoi(gr::minor_version().c_str()) >= 10;
    return rounds;
}

constexpr uint32_t end_mark = 0x7fd5ec0d; /* a NaN that no arithmetic gives */

bool is_mark(const float &value)
{
    uint32_t bits;
    std::memcpy(&bits, &value, sizeof bits);
    return bits == end_mark;
}

template <typename Base>
class fec_object : public Base
{
public:
    fec_object(const char *name, const std::string &description)
        : Base(name), d_code(description), d_announced(d_code.payload_bits())
    {
    }

    bool set_frame_size(unsigned bits) override
    {
        d_announced = bits;
        return true;
    }

protected:
    using input = decltype(input_of(&Base::generic_work));

    /* In the packet that was announced last; 0 unless it is a whole number of them. */
    size_t frames() const
    {
        return d_announced % d_code.payload_bits() ? 0 : d_announced / d_code.payload_bits();
    }

    code d_code;
    packet_coder d_packets{d_code};
    size_t d_announced; /* payload bits */
    std::mutex d_lock;  /* GRC makes it easy to give one object to two stream blocks */
};

class fec_encoder final : public fec_object<fec::generic_encoder>
{
public:
    explicit fec_encoder(const std::string &description)
        : fec_object("phyfec_encoder", description), d_bits(d_code.payload_bits())
    {
    }

    double rate() override { return rate_of(d_code.coded_bits(), d_code.payload_bits()); }
    int get_input_size() override { return int(d_announced); }
    int get_output_size() override
    {
        return int(is_bytes() ? d_packets.coded_bits(d_announced) : frames() * d_code.coded_bits());
    }

    void generic_work(input in, void *out) override
    {
        const std::lock_guard guard(d_lock);
        if (is_bytes())
            return encode_bytes(static_cast<const uint8_t *>(in), static_cast<uint8_t *>(out));
        if (!frames())
            d_logger->error(
                "dropped a packet of {} bits, which is neither whole bytes nor a multiple of {}",
                d_announced, d_code.payload_bits());
        for (size_t i = 0; i < frames(); i++)
            d_code.encode(lowest_bits(static_cast<const uint8_t *>(in) + i * d_code.payload_bits(),
                                      d_code.payload_bits()),
                          1, static_cast<uint8_t *>(out) + i * d_code.coded_bits());
    }

private:
    /* And not whole frames. */
    bool is_bytes() const { return d_announced % 8 == 0 && d_announced % d_code.payload_bits(); }

    void encode_bytes(const uint8_t *in, uint8_t *out)
    {
        if (!d_packets.protects_the_end() && !std::exchange(d_warned_of_end, true))
            d_logger->warn("the bits after a packet's last whole frame of {} are only repeated; "
                           "wifi-ldpc protects packets of any length",
                           d_code.payload_bits());
        d_packets.encode(lowest_bits(in, d_announced), d_announced, out);
    }

    const uint8_t *lowest_bits(const uint8_t *bytes, size_t count)
    {
        d_bits.resize(count);
        uint8_t seen = 0, *bits = d_bits.data();
        for (size_t i = 0; i < count; i++) {
            seen |= bytes[i];
            bits[i] = bytes[i] & 1;
        }
        if (seen > 1 && !std::exchange(d_warned, true))
            d_logger->warn("only the lowest bit of each byte is encoded; unpack the input first");
        return bits;
    }

    std::vector<uint8_t> d_bits;
    bool d_warned = false, d_warned_of_end = false;
};

class fec_decoder final : public fec_object<fec::generic_decoder>
{
public:
    explicit fec_decoder(const std::string &description) : fec_object("phyfec_decoder", description)
    {
    }

    double rate() override { return rate_of(d_code.payload_bits(), d_code.coded_bits()); }

    /* The async block takes this times the rate, less the output size, off the next packet. */
    int get_input_size() override
    {
        if (!bytes_bits())
            return int(frames() * d_code.coded_bits());
        return int(rounds_packet_sizes() ? std::lround(double(bytes_bits()) / rate())
                                         : d_packets.used_bits(bytes_bits()));
    }

    float get_iterations() override { return d_iterations; }
    int get_output_size() override
    {
        return int(bytes_bits() ? bytes_bits() : frames() * d_code.payload_bits());
    }

    bool set_frame_size(unsigned bits) override
    {
        d_announcer = std::this_thread::get_id();
        d_async = std::thread::id();
        return fec_object::set_frame_size(bits);
    }

    /* Only the async block asks for this between announcing a packet and decoding it. */
    float get_shift() override
    {
        d_async = d_announcer.exchange(std::thread::id());
        return 0;
    }

    void generic_work(input in, void *out) override
    {
        const std::lock_guard guard(d_lock);
        auto *payload = static_cast<uint8_t *>(out);
        const auto *soft = static_cast<const float *>(in);
        const bool async = d_async.exchange(std::thread::id()) == std::this_thread::get_id();
        if (bytes_bits()) {
            std::fill_n(payload, async ? d_announced : 0, 0);
            const int iterations = d_packets.decode(soft, bytes_bits(), payload);
            d_iterations = iterations ? float(iterations) : -1;
            return;
        }
        const bool marks = async && rounds_packet_sizes();
        const bool whole = frames() && !(marks && is_mark(soft[get_input_size() - 1]));
        d_iterations = -1;
        for (size_t i = 0; whole && i < frames(); i++)
            decode(soft + i * d_code.coded_bits(), payload + i * d_code.payload_bits());
        if (!whole)
            d_logger->error("cannot decode a packet that is not a multiple of {} soft values",
                            d_code.coded_bits());
        /* The tagged block has no room for a bad packet. The async one has what it announced, and
         * would send its last packet again. */
        if (!whole && async)
            std::fill_n(payload, d_announced, 0);
        if (marks)
            mark_frame_ends(const_cast<float *>(soft));
    }

private:
    /* Of a packet of bytes that is not whole frames, if the size announced is that of one; else 0.
     */
    size_t bytes_bits() const
    {
        const size_t bits = d_announced / 8 * 8;
        const bool whole = frames() || bits % d_code.payload_bits() == 0;
        return !whole && d_packets.is_announced_as(bits, d_announced) ? bits : 0;
    }

    /* The async block copies each packet into one scratch buffer. A mark there that the next packet
     * leaves standing shows that packet to be short, though its size was rounded up to whole. */
    void mark_frame_ends(float *scratch) const
    {
        for (size_t i = 1; i <= d_announced / d_code.payload_bits(); i++)
            std::memcpy(scratch + i * d_code.coded_bits() - 1, &end_mark, sizeof end_mark);
    }

    void decode(const float *soft, uint8_t *payload)
    {
        phyfec_result result;
        d_code.decode(phyfec_soft_float32(soft), 1, payload, &result);
        if (d_code.info().figures >> PHYFEC_FIGURE_ITERATIONS & 1)
            d_iterations = std::max(d_iterations, float(result.iterations));
    }

    float d_iterations = -1;
    std::atomic<std::thread::id> d_announcer{}, d_async{};
};

} // namespace

fec::generic_encoder::sptr make_fec_encoder(const std::string &code)
{
    return std::make_shared<fec_encoder>(code);
}

fec::generic_decoder::sptr make_fec_decoder(const std::string &code)
{
    return std::make_shared<fec_decoder>(code);
}

} // namespace gr::phyfec

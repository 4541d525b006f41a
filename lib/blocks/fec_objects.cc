/* SPDX-License-Identifier: GPL-3.0-or-later */
/* gr-fec's tagged and async blocks announce each packet's size with set_frame_size, and most of
 * them then call generic_work whatever the answer. A refusal, where it is heard, makes the async
 * blocks skip their check against the MTU or throw. So these objects take every size, and keep
 * generic_work within the buffers that the block has for that size. */
#include <gnuradio/phyfec/code.h>
#include <gnuradio/phyfec/fec_objects.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>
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
    int get_output_size() override { return int(frames() * d_code.coded_bits()); }

    void generic_work(input in, void *out) override
    {
        const std::lock_guard guard(d_lock);
        if (!frames())
            d_logger->error("dropped a packet of {} bits, which is not a multiple of {}",
                            d_announced, d_code.payload_bits());
        for (size_t i = 0; i < frames(); i++)
            d_code.encode(lowest_bits(static_cast<const uint8_t *>(in) + i * d_bits.size()), 1,
                          static_cast<uint8_t *>(out) + i * d_code.coded_bits());
    }

private:
    const uint8_t *lowest_bits(const uint8_t *bytes)
    {
        uint8_t seen = 0, *bits = d_bits.data();
        for (size_t i = 0, count = d_bits.size(); i < count; i++) {
            seen |= bytes[i];
            bits[i] = bytes[i] & 1;
        }
        if (seen > 1 && !std::exchange(d_warned, true))
            d_logger->warn("only the lowest bit of each byte is encoded; unpack the input first");
        return bits;
    }

    std::vector<uint8_t> d_bits;
    bool d_warned = false;
};

class fec_decoder final : public fec_object<fec::generic_decoder>
{
public:
    explicit fec_decoder(const std::string &description) : fec_object("phyfec_decoder", description)
    {
    }

    double rate() override { return rate_of(d_code.payload_bits(), d_code.coded_bits()); }
    int get_input_size() override { return int(frames() * d_code.coded_bits()); }
    float get_iterations() override { return d_iterations; }

    bool set_frame_size(unsigned bits) override
    {
        d_output_room = bits;
        return fec_object::set_frame_size(bits);
    }

    int get_output_size() override
    {
        d_output_room = 0;
        return int(frames() * d_code.payload_bits());
    }

    void generic_work(input in, void *out) override
    {
        const std::lock_guard guard(d_lock);
        auto *payload = static_cast<uint8_t *>(out);
        d_iterations = -1;
        if (!frames()) {
            /* The packed async block would otherwise send its last packet again. */
            std::fill_n(payload, d_output_room.load(), 0);
            d_logger->error("cannot decode a packet that is not a multiple of {} soft values",
                            d_code.coded_bits());
        }
        for (size_t i = 0; i < frames(); i++)
            decode(static_cast<const float *>(in) + i * d_code.coded_bits(),
                   payload + i * d_code.payload_bits());
    }

private:
    void decode(const float *soft, uint8_t *payload)
    {
        phyfec_result result;
        d_code.decode(phyfec_soft_float32(soft), 1, payload, &result);
        if (d_code.info().figures >> PHYFEC_FIGURE_ITERATIONS & 1)
            d_iterations = std::max(d_iterations, float(result.iterations));
    }

    float d_iterations = -1;
    /* For a bad packet: a block that asks us for the output's size drops it, and one that does not
     * has room for what it announced. */
    std::atomic<size_t> d_output_room = 0;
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

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "messages.h"

#include <algorithm>

namespace gr::phyfec
{

bool is_whole_dict(pmt::pmt_t list)
{
    for (; pmt::is_pair(list); list = pmt::cdr(list))
        if (!pmt::is_pair(pmt::car(list)))
            return false;
    return pmt::is_null(list);
}

pdu read_pdu(const pmt::pmt_t &message)
{
    if (!pmt::is_pair(message) || !is_whole_dict(pmt::car(message)) ||
        !pmt::is_uniform_vector(pmt::cdr(message)))
        throw std::invalid_argument("it is not a PDU, a pair of a dictionary and a vector");
    return {pmt::car(message), pmt::cdr(message)};
}

std::vector<uint8_t> read_bits(const pmt::pmt_t &data, bool packed)
{
    if (!pmt::is_u8vector(data))
        throw std::invalid_argument("the PDU must hold bytes (a u8vector)");
    size_t size = 0;
    const uint8_t *bytes = pmt::u8vector_elements(data, size);
    if (!packed) {
        if (std::any_of(bytes, bytes + size, [](uint8_t bit) { return bit > 1; }))
            throw std::invalid_argument("unpacked bits must be 0 or 1; are these packed bytes?");
        return {bytes, bytes + size};
    }
    std::vector<uint8_t> bits(8 * size);
    for (size_t i = 0; i < bits.size(); i++)
        bits[i] = bytes[i / 8] >> (7 - i % 8) & 1;
    return bits;
}

std::vector<uint8_t> read_bits(const pmt::pmt_t &data, bool packed, size_t count)
{
    std::vector<uint8_t> bits = read_bits(data, packed);
    const size_t due = packed ? (count + 7) / 8 : count;
    if (pmt::length(data) != due)
        throw std::invalid_argument("the PDU has " + std::to_string(pmt::length(data)) +
                                    (packed ? " bytes" : " bits") + ", not " + std::to_string(due));
    if (std::count(bits.begin() + static_cast<long>(count), bits.end(), 1))
        throw std::invalid_argument("the bits after the first " + std::to_string(count) +
                                    " are not sent and must be zero");
    bits.resize(count);
    return bits;
}

pmt::pmt_t write_bits(const uint8_t *bits, size_t count, bool packed)
{
    if (!packed)
        return pmt::init_u8vector(count, bits);
    std::vector<uint8_t> bytes((count + 7) / 8);
    for (size_t i = 0; i < count; i++)
        bytes[i / 8] |= bits[i] << (7 - i % 8);
    return pmt::init_u8vector(bytes.size(), bytes);
}

soft_vector::soft_vector(const pmt::pmt_t &data, soft_input::form bytes)
{
    if (pmt::is_f32vector(data)) {
        d_values = phyfec_soft_float32(pmt::f32vector_elements(data, d_size));
    } else if (pmt::is_s8vector(data)) {
        d_values = phyfec_soft_int8(pmt::s8vector_elements(data, d_size));
    } else if (pmt::is_f64vector(data)) {
        const double *wide = pmt::f64vector_elements(data, d_size);
        d_converted.resize(d_size);
        phyfec_soft_from_float64(wide, d_size, d_converted.data());
        d_values = phyfec_soft_float32(d_converted.data());
    } else if (pmt::is_s16vector(data)) {
        const int16_t *shorts = pmt::s16vector_elements(data, d_size);
        d_values = d_input.read(soft_input::int16, shorts, d_size);
    } else if (pmt::is_u8vector(data) && bytes == soft_input::uint8) {
        const uint8_t *offset = pmt::u8vector_elements(data, d_size);
        d_values = d_input.read(bytes, offset, d_size);
    } else if (pmt::is_u8vector(data) && bytes >= soft_input::bits) {
        const std::vector<uint8_t> bits = read_bits(data, bytes == soft_input::packed);
        d_size = bits.size();
        d_values = d_input.read(bytes, bits.data(), d_size);
    } else {
        throw std::invalid_argument("the PDU must hold float32, float64 or int8 soft values, or "
                                    "int16; for bytes, set the PDU Decoder's input");
    }
}

static pmt::pmt_t element(const pmt::pmt_t &all, size_t i)
{
    if (pmt::is_vector(all) || pmt::is_tuple(all))
        return pmt::is_vector(all) ? pmt::vector_ref(all, i) : pmt::tuple_ref(all, i);
    return pmt::from_long(pmt::is_u8vector(all)    ? long(pmt::u8vector_ref(all, i))
                          : pmt::is_u16vector(all) ? long(pmt::u16vector_ref(all, i))
                          : pmt::is_s16vector(all) ? long(pmt::s16vector_ref(all, i))
                          : pmt::is_u32vector(all) ? long(pmt::u32vector_ref(all, i))
                          : pmt::is_s32vector(all) ? long(pmt::s32vector_ref(all, i))
                          : pmt::is_u64vector(all) ? long(pmt::u64vector_ref(all, i))
                          : pmt::is_s64vector(all) ? long(pmt::s64vector_ref(all, i))
                                                   : -1);
}

std::vector<uint32_t> read_ids(const pmt::pmt_t &value)
{
    const bool many =
        pmt::is_vector(value) || pmt::is_tuple(value) || pmt::is_uniform_vector(value);
    std::vector<uint32_t> ids(many ? pmt::length(value) : 1);
    for (size_t i = 0; i < ids.size(); i++) {
        const pmt::pmt_t id = many ? element(value, i) : value;
        const bool whole = pmt::is_uint64(id) || (pmt::is_integer(id) && pmt::to_long(id) >= 0);
        if (!whole || pmt::to_uint64(id) > INT32_MAX)
            throw std::invalid_argument("block IDs must be whole numbers from 0");
        ids[i] = static_cast<uint32_t>(pmt::to_uint64(id));
    }
    return ids;
}

std::vector<uint32_t> read_asked(const pmt::pmt_t &message)
{
    if (!pmt::is_pair(message))
        return read_ids(message);
    const pmt::pmt_t meta = is_whole_dict(message) ? message : read_pdu(message).meta;
    return read_ids(pmt::dict_ref(meta, block_ids_key(), pmt::PMT_NIL));
}

const pmt::pmt_t &block_ids_key()
{
    static const pmt::pmt_t key = pmt::mp("block_ids");
    return key;
}

const pmt::pmt_t &verdict_key()
{
    static const pmt::pmt_t key = pmt::mp("verdict");
    return key;
}

std::optional<phyfec_verdict> read_verdict(const pmt::pmt_t &symbol)
{
    for (int v = 0; v < PHYFEC_VERDICT_COUNT; v++)
        if (symbol == verdict_symbol(static_cast<phyfec_verdict>(v)))
            return static_cast<phyfec_verdict>(v);
    return std::nullopt;
}

const pmt::pmt_t &untagged_key()
{
    static const pmt::pmt_t key = pmt::mp("accepted_frames");
    return key;
}

const pmt::pmt_t &verdict_symbol(phyfec_verdict verdict)
{
    static const auto symbols = [] {
        std::array<pmt::pmt_t, PHYFEC_VERDICT_COUNT> all;
        for (size_t v = 0; v < all.size(); v++)
            all[v] = pmt::mp(phyfec_verdict_name(static_cast<phyfec_verdict>(v)));
        return all;
    }();
    return symbols[verdict];
}

std::vector<std::pair<pmt::pmt_t, pmt::pmt_t>>
result_details(const phyfec_code_info &info, const phyfec_result &result, unsigned figures)
{
    std::vector<std::pair<pmt::pmt_t, pmt::pmt_t>> details;
    if (info.segments > 1) {
        const pmt::pmt_t verdicts = pmt::make_vector(info.segments, pmt::PMT_NIL);
        for (size_t s = 0; s < info.segments; s++)
            pmt::vector_set(verdicts, s,
                            verdict_symbol(static_cast<phyfec_verdict>(result.segment_verdict[s])));
        details.emplace_back(pmt::mp("segment_verdicts"), verdicts);
    }
    for (unsigned f = 0; f < PHYFEC_FIGURE_COUNT; f++) {
        if (!((info.figures & figures) >> f & 1))
            continue;
        const auto figure = static_cast<phyfec_figure>(f);
        const double value = phyfec_result_figure(&result, figure);
        details.emplace_back(pmt::mp(phyfec_figure_name(figure)),
                             phyfec_figure_is_integer(figure)
                                 ? pmt::from_long(static_cast<long>(value))
                                 : pmt::from_double(value));
    }
    return details;
}

std::vector<std::pair<pmt::pmt_t, pmt::pmt_t>> finding_details(const float *findings, size_t count)
{
    std::vector<std::pair<pmt::pmt_t, pmt::pmt_t>> details;
    for (size_t i = 0; i < count; i++)
        if (findings[i] != 0)
            details.emplace_back(pmt::mp(phyfec_finding_name(i)), pmt::from_double(findings[i]));
    return details;
}

pmt::pmt_t with_verdict(const pmt::pmt_t &meta, phyfec_verdict verdict)
{
    return pmt::dict_add(pmt::dict_add(meta, verdict_key(), verdict_symbol(verdict)),
                         pmt::mp("accepted"), pmt::from_bool(phyfec_verdict_accepted(verdict)));
}

pmt::pmt_t with_result(const pmt::pmt_t &meta, const phyfec_code_info &info,
                       const phyfec_result &result)
{
    pmt::pmt_t all = with_verdict(meta, result.verdict);
    for (const auto &[key, value] : result_details(info, result, info.figures))
        all = pmt::dict_add(all, key, value);
    return all;
}

pmt::pmt_t segment_pdu(const pmt::pmt_t &meta, uint64_t frame, size_t segment,
                       phyfec_verdict verdict, const pmt::pmt_t &payload)
{
    pmt::pmt_t all = pmt::dict_add(meta, pmt::mp("frame"), pmt::from_uint64(frame));
    all = pmt::dict_add(all, pmt::mp("segment"), pmt::from_long(static_cast<long>(segment)));
    return pmt::cons(with_verdict(all, verdict), payload);
}

std::map<std::string, uint64_t> verdict_counts::by_name() const
{
    std::map<std::string, uint64_t> counts;
    for (size_t v = 0; v < d_counts.size(); v++)
        if (const uint64_t count = d_counts[v])
            counts[phyfec_verdict_name(static_cast<phyfec_verdict>(v))] = count;
    return counts;
}

} // namespace gr::phyfec

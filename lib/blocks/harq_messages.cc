/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq_messages.h"

#include <gnuradio/phyfec/harq_core.h>

#include <cmath>

namespace gr::phyfec
{

pmt::pmt_t with_numbers(pmt::pmt_t meta, numbers entries)
{
    for (const auto &[key, value] : entries)
        meta = pmt::dict_add(meta, pmt::mp(key), pmt::from_long(static_cast<long>(value)));
    return meta;
}

pmt::pmt_t entry(const pmt::pmt_t &meta, const char *key)
{
    return pmt::dict_ref(meta, pmt::mp(key), pmt::PMT_NIL);
}

uint64_t number(const pmt::pmt_t &meta, const char *key, std::optional<uint64_t> fallback)
{
    const pmt::pmt_t value = entry(meta, key);
    if (pmt::is_uint64(value) || (pmt::is_integer(value) && pmt::to_long(value) >= 0))
        return pmt::to_uint64(value);
    if (pmt::is_null(value) && fallback)
        return *fallback;
    throw std::invalid_argument(std::string("the metadata needs a whole number as ") + key);
}

double snr_of(const pmt::pmt_t &meta)
{
    const pmt::pmt_t value = entry(meta, "snr_db");
    return pmt::is_real(value) || pmt::is_integer(value) ? pmt::to_double(value) : NAN;
}

static pmt::pmt_t with_kind(const pmt::pmt_t &meta, const phyfec_burst_control &c, const char *kind)
{
    return with_numbers(pmt::dict_add(meta, pmt::mp("harq"), pmt::mp(kind)),
                        {{"process", c.process}, {"block", c.block}, {"attempt", c.attempt}});
}

pmt::pmt_t transmission_meta(pmt::pmt_t meta, const phyfec_burst_control &control, size_t qm)
{
    meta = with_numbers(with_kind(meta, control, "transmission"), {{"tbs", control.tbs},
                                                                   {"rv", control.rv},
                                                                   {"qm", qm},
                                                                   {"layers", control.layers},
                                                                   {"chosen_rate", control.rate}});
    return pmt::dict_add(meta, pmt::mp("cbgti"),
                         pmt::mp(group_text(control.groups, control.group_count)));
}

pmt::pmt_t feedback_pdu(pmt::pmt_t meta, const phyfec_burst_control &control)
{
    std::vector<uint8_t> ok(control.group_count);
    for (size_t group = 0; group < ok.size(); group++)
        ok[group] = control.groups >> group & 1;
    if (!std::isnan(control.snr_db))
        meta = pmt::dict_add(meta, pmt::mp("snr_db"), pmt::from_double(control.snr_db));
    return pmt::cons(with_kind(meta, control, "feedback"), write_bits(ok.data(), ok.size(), false));
}

std::optional<phyfec_burst_control> read_control(const pdu &in)
{
    const pmt::pmt_t kind = entry(in.meta, "harq");
    phyfec_burst_control control{};
    control.feedback = kind == pmt::mp("feedback");
    if (!control.feedback && kind != pmt::mp("transmission"))
        return {};
    control.process = number(in.meta, "process");
    control.block = number(in.meta, "block");
    control.attempt = number(in.meta, "attempt");
    control.snr_db = control.feedback ? snr_of(in.meta) : NAN;
    std::vector<uint8_t> groups;
    if (control.feedback) {
        groups = read_bits(in.data, false);
    } else {
        for (const char sent : pmt::symbol_to_string(entry(in.meta, "cbgti")))
            groups.push_back(sent == '1');
        control.rv = number(in.meta, "rv");
        control.layers = number(in.meta, "layers");
        control.tbs = number(in.meta, "tbs");
        control.rate = number(in.meta, "chosen_rate", 0);
    }
    if (groups.size() > PHYFEC_NR_MAX_GROUPS)
        throw std::invalid_argument("HARQ has at most 8 groups");
    for (const uint8_t group : groups)
        control.groups |= uint32_t(group) << control.group_count++;
    return control;
}

} // namespace gr::phyfec

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Conversions that the HARQ blocks and the Python classes share. */
#ifndef GNURADIO_PHYFEC_HARQ_CORE_H
#define GNURADIO_PHYFEC_HARQ_CORE_H

#include <gnuradio/phyfec/code.h>
#include <phyfec/harq.h>

#include <stdexcept>
#include <vector>

namespace gr::phyfec
{

inline owner<phyfec_harq_transmitter>
make_harq_transmitter(const std::string &code, size_t processes, size_t max_transmissions,
                      const std::vector<int> &rv_sequence, size_t timeout, bool keep_g)
{
    phyfec_harq_settings settings{processes, max_transmissions, rv_sequence.size(),
                                  {},        timeout,           keep_g};
    for (size_t i = 0; i < rv_sequence.size() && i < PHYFEC_HARQ_MAX_VERSIONS; i++)
        settings.versions[i] = static_cast<size_t>(rv_sequence[i]);
    phyfec_error error;
    return own(phyfec_harq_transmitter_create(code.c_str(), &settings, &error),
               phyfec_harq_transmitter_destroy, error);
}

inline owner<phyfec_harq_receiver> make_harq_receiver(const std::string &code, size_t processes)
{
    phyfec_error error;
    return own(phyfec_harq_receiver_create(code.c_str(), processes, &error),
               phyfec_harq_receiver_destroy, error);
}

/* An empty description is that of creation. Each returns the format. */
inline const phyfec_harq_info &select(phyfec_harq_transmitter *end, const std::string &description,
                                      size_t tbs)
{
    phyfec_error error;
    if (phyfec_harq_transmitter_select(end, description.empty() ? nullptr : description.c_str(),
                                       tbs, &error))
        raise(error);
    return *phyfec_harq_transmitter_describe(end);
}

inline const phyfec_harq_info &select(phyfec_harq_receiver *end, const std::string &description,
                                      size_t tbs)
{
    phyfec_error error;
    if (phyfec_harq_receiver_select(end, description.empty() ? nullptr : description.c_str(), tbs,
                                    &error))
        raise(error);
    return *phyfec_harq_receiver_describe(end);
}

/* "0110", the first group first. */
inline std::string group_text(uint32_t groups, size_t count)
{
    std::string text;
    for (size_t i = 0; i < count; i++)
        text += groups >> i & 1 ? '1' : '0';
    return text;
}

inline uint32_t parse_cbgti(const phyfec_harq_info &info, const std::string &cbgti)
{
    uint32_t groups = 0;
    phyfec_error error;
    if (phyfec_harq_parse_cbgti(&info, cbgti.c_str(), &groups, &error) != PHYFEC_SUCCESS)
        raise(error);
    return groups;
}

} // namespace gr::phyfec
#endif

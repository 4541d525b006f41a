/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/control.h"

#include "base/bits.h"

#include <phyfec/nr_sch.h>
#include <string.h>

enum { FEEDBACK, PROCESS, BLOCK, ATTEMPT, COUNT, GROUPS, RV, LAYERS, TBS, RATE, SNR, FIELDS };
enum { WORDS = 2, CHECKED = (1 + WORDS) * HEADER_BITS - 32 };

#define SNR_STEPS 2.0 /* to a dB */
#define SNR_LEAST (-16)

static const struct {
    const char *name;
    unsigned width;
} fields[FIELDS] = {{"feedback", 1},    {"process", 5}, {"block", 32}, {"attempt", 10},
                    {"group_count", 4}, {"groups", 8},  {"rv", 2},     {"layers", 3},
                    {"tbs", 21},        {"rate", 10},   {"snr_db", 7}};

static void list(const phyfec_burst_control *c, uint64_t *values)
{
    const double snr = fmin(fmax(SNR_STEPS * (c->snr_db - SNR_LEAST), 1), 127);
    const uint64_t listed[FIELDS] = {c->feedback,
                                     c->process,
                                     c->block,
                                     c->attempt,
                                     c->group_count,
                                     c->groups,
                                     c->rv,
                                     c->layers,
                                     c->tbs,
                                     c->rate,
                                     isnan(c->snr_db) ? 0 : (uint64_t)lround(snr)};
    memcpy(values, listed, sizeof listed);
}

phyfec_status control_check(const phyfec_burst_control *control, phyfec_error *error)
{
    uint64_t values[FIELDS];
    list(control, values);
    for (size_t i = 0; i < FIELDS; i++)
        if (values[i] >> fields[i].width)
            return error_set(error, PHYFEC_BAD_ARGUMENT,
                             "%s=%llu does not fit the %u bits that a burst has for it",
                             fields[i].name, (unsigned long long)values[i], fields[i].width);
    return PHYFEC_SUCCESS;
}

void control_encode(const burst_layout *layout, const burst_header *header,
                    const phyfec_burst_control *control, uint8_t *coded)
{
    uint8_t bits[CHECKED + 32] = {0}, *next = bits + HEADER_BITS;
    uint64_t values[FIELDS];
    list(control, values);
    header_pack(header, bits);
    for (size_t i = 0; i < FIELDS; next += fields[i++].width)
        bits_write(values[i], fields[i].width, next);
    crc_attach(layout->crc, bits, CHECKED);
    memset(coded, 0, CONTROL_CAPACITY);
    phyfec_code_encode(layout_format(layout, header->version)->header_code, bits + HEADER_BITS,
                       WORDS, coded, NULL);
}

bool control_decode(const burst_layout *layout, const burst_header *header, const float *soft,
                    phyfec_burst_control *control)
{
    uint8_t bits[CHECKED + 32], *next = bits + HEADER_BITS;
    phyfec_result results[WORDS];
    header_pack(header, bits);
    phyfec_code_decode(layout_format(layout, header->version)->header_code,
                       phyfec_soft_float32(soft), WORDS, next, results);
    size_t v[FIELDS];
    for (size_t i = 0; i < FIELDS; next += fields[i++].width)
        v[i] = (size_t)bits_read(next, fields[i].width);
    *control =
        (phyfec_burst_control){.feedback = v[FEEDBACK],
                               .process = v[PROCESS],
                               .block = v[BLOCK],
                               .attempt = v[ATTEMPT],
                               .group_count = v[COUNT],
                               .groups = (uint32_t)v[GROUPS],
                               .rv = v[RV],
                               .layers = v[LAYERS],
                               .tbs = v[TBS],
                               .rate = v[RATE],
                               .snr_db = v[SNR] ? (double)v[SNR] / SNR_STEPS + SNR_LEAST : NAN};
    return !crc_mismatch(layout->crc, bits, CHECKED) && v[COUNT] <= PHYFEC_NR_MAX_GROUPS;
}

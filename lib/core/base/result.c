/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/findings.h"

#include <string.h>

static const struct {
    const char *name;
    size_t offset;
    bool integer;
} figures[PHYFEC_FIGURE_COUNT] = {
    {"iterations", offsetof(phyfec_result, iterations), true},
    {"rank", offsetof(phyfec_result, rank), true},
    {"rnti", offsetof(phyfec_result, rnti), true},
    {"ports", offsetof(phyfec_result, ports), true},
    {"block_id", offsetof(phyfec_result, block_id), true},
    {"reliability", offsetof(phyfec_result, reliability), false},
    {"margin", offsetof(phyfec_result, margin), false},
};

const char *phyfec_verdict_name(phyfec_verdict verdict)
{
    static const char *const names[PHYFEC_VERDICT_COUNT] = {
        "ok",        "unchecked", "parity_failed", "crc_failed", "false_detection",
        "ambiguous", "no_signal"};
    return verdict < PHYFEC_VERDICT_COUNT ? names[verdict] : "invalid";
}

const char *phyfec_figure_name(phyfec_figure figure) { return figures[figure].name; }

bool phyfec_figure_is_integer(phyfec_figure figure) { return figures[figure].integer; }

double phyfec_result_figure(const phyfec_result *result, phyfec_figure figure)
{
    union {
        int32_t integer;
        float real;
    } member;
    memcpy(&member, (const char *)result + figures[figure].offset, sizeof member);
    return figures[figure].integer ? (double)member.integer : (double)member.real;
}

const char *phyfec_finding_name(size_t finding)
{
    static const char *const names[FINDING_COUNT] = {"inverted", "slip"};
    return finding < FINDING_COUNT ? names[finding] : NULL;
}

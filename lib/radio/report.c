/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/report.h"

#include <math.h>
#include <stdio.h>

static phyfec_field *add(report *r, const char *name, phyfec_field_type type, double number)
{
    r->frame.field_count += r->frame.field_count < REPORT_FIELDS;
    phyfec_field *field = &r->fields[r->frame.field_count - 1];
    *field = (phyfec_field){name, type, number, ""};
    return field;
}

void report_integer(report *r, const char *name, uint64_t value)
{
    add(r, name, PHYFEC_FIELD_INTEGER, (double)value);
}

void report_real(report *r, const char *name, double value)
{
    if (isfinite(value))
        add(r, name, PHYFEC_FIELD_REAL, value);
}

void report_flag(report *r, const char *name, bool value)
{
    add(r, name, PHYFEC_FIELD_FLAG, value);
}

void report_text(report *r, const char *name, const char *format, ...)
{
    phyfec_field *field = add(r, name, PHYFEC_FIELD_TEXT, 0);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(field->text, sizeof field->text, format, arguments);
    va_end(arguments);
}

void report_verdict(report *r, phyfec_verdict verdict)
{
    r->frame.accepted = phyfec_verdict_accepted(verdict);
    r->frame.verdict = phyfec_verdict_name(verdict);
}

void report_decoded(report *r, const phyfec_code *code, const float *soft, const uint8_t *payload,
                    const phyfec_result *result)
{
    const phyfec_code_info *info = phyfec_code_describe(code);
    r->frame.code = info->description;
    r->frame.soft = soft;
    r->frame.soft_count = info->coded_bits;
    r->frame.payload = payload;
    r->frame.payload_bits = info->payload_bits;
    report_verdict(r, result->verdict);
    for (phyfec_figure f = PHYFEC_FIGURE_ITERATIONS; f <= PHYFEC_FIGURE_RANK; f++)
        if (info->figures >> f & 1)
            report_integer(r, phyfec_figure_name(f), (uint64_t)phyfec_result_figure(result, f));
}

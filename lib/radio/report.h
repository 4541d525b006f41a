/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A frame on its way to a listener's handler. */
#ifndef PHYFEC_RADIO_REPORT_H
#define PHYFEC_RADIO_REPORT_H

#include "base/error.h"

#include <phyfec/listen.h>

#define REPORT_FIELDS 28

typedef struct {
    phyfec_air_frame frame;
    phyfec_field fields[REPORT_FIELDS];
} report;

/* Names must be literals. A real that is not finite is left out. */
void report_integer(report *r, const char *name, uint64_t value);
void report_real(report *r, const char *name, double value);
void report_flag(report *r, const char *name, bool value);
void report_text(report *r, const char *name, const char *format, ...) PRINTF_LIKE(3);

void report_verdict(report *r, phyfec_verdict verdict);

/* A frame of this code, with the decoder's verdict and its rank or iterations. */
void report_decoded(report *r, const phyfec_code *code, const float *soft, const uint8_t *payload,
                    const phyfec_result *result);

#endif

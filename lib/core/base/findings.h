/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where a frame's findings go. */
#ifndef PHYFEC_BASE_FINDINGS_H
#define PHYFEC_BASE_FINDINGS_H

#include <phyfec/result.h>

#define FINDING_COUNT (PHYFEC_FINDING_SLIP + 1)

/* The caller may know fewer findings than the library, or want none. */
typedef struct {
    float *values;
    size_t width;
} findings;

static inline void findings_set(findings f, size_t finding, float value)
{
    if (finding < f.width)
        f.values[finding] = value;
}

#endif

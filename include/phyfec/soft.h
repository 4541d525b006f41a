/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The contract for soft values, which every decoder keeps.
 *
 * Positive means 1, negative means 0, and 0 or NaN means unknown. An infinity is certainty. The
 * scale is free: a decoder finds it for each frame. Any share of a frame may be far stronger than
 * the rest, and a few huge values may have the wrong sign. int8 values are read alike, with -128 as
 * -127. A frame with too little signal to fix a codeword is never accepted. */
#ifndef PHYFEC_SOFT_H
#define PHYFEC_SOFT_H

#include <phyfec/api.h>

PHYFEC_BEGIN_API

typedef enum { PHYFEC_SOFT_FLOAT32, PHYFEC_SOFT_INT8 } phyfec_soft_type;

/* A view of the caller's soft values. */
typedef struct {
    const void *values;
    phyfec_soft_type type;
} phyfec_soft;

static inline phyfec_soft phyfec_soft_float32(const float *values)
{
    const phyfec_soft soft = {values, PHYFEC_SOFT_FLOAT32};
    return soft;
}

static inline phyfec_soft phyfec_soft_int8(const int8_t *values)
{
    const phyfec_soft soft = {values, PHYFEC_SOFT_INT8};
    return soft;
}

/* The same view, `count` values further on. */
static inline phyfec_soft phyfec_soft_skip(phyfec_soft soft, size_t count)
{
    const size_t size = soft.type == PHYFEC_SOFT_INT8 ? sizeof(int8_t) : sizeof(float);
    soft.values = (const char *)soft.values + count * size;
    return soft;
}

/* Narrows one frame. Its scale is kept, unless that lies outside the range of a float. */
void phyfec_soft_from_float64(const double *values, size_t count, float *out);

PHYFEC_END_API
#endif

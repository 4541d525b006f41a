/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The portable set, which defines every operation lane by lane. Include simd/simd.h instead. */
#ifndef PHYFEC_SIMD_GENERIC_H
#define PHYFEC_SIMD_GENERIC_H

#include <math.h>

#define KERNEL(name) name##_generic

#define LANE_MIN(x, y) ((x) < (y) ? (x) : (y))
#define LANE_MAX(x, y) ((x) > (y) ? (x) : (y))
#define LANE_CLAMP(x, low, high) LANE_MIN(LANE_MAX(x, low), high)
#define LANES(lane) (VECTOR_BYTES / (int)sizeof(lane))

/* These touch only their arguments, and a sanitizer would make each many times as long. */
#ifdef SIMD_SANITIZED
#define LANE_LOOP                                                                                  \
    static __attribute__((noinline, unused, no_sanitize("address", "thread", "undefined")))
#else
#define LANE_LOOP static inline
#endif

/* Defines `out name(in, in)`, whose lane i is `value` of the arguments' lanes a[] and b[]. */
#define LANEWISE_TO(name, out, out_lane, in, in_lane, value)                                       \
    LANE_LOOP out name(in first, in second)                                                        \
    {                                                                                              \
        in_lane a[LANES(in_lane)], b[LANES(in_lane)];                                              \
        out_lane result[LANES(out_lane)];                                                          \
        memcpy(a, &first, VECTOR_BYTES);                                                           \
        memcpy(b, &second, VECTOR_BYTES);                                                          \
        for (int i = 0; i < LANES(out_lane); i++)                                                  \
            result[i] = (out_lane)(value);                                                         \
        return (out)vi8_load(result);                                                              \
    }
#define LANEWISE(name, type, lane, value) LANEWISE_TO(name, type, lane, type, lane, value)

/* adds and subs saturate; a final u reads the lanes as unsigned; comparisons give -1 or 0. */
LANEWISE(vi8_adds, vi8, int8_t, LANE_CLAMP(a[i] + b[i], -128, 127))
LANEWISE(vi8_subs, vi8, int8_t, LANE_CLAMP(a[i] - b[i], -128, 127))
LANEWISE(vi8_addsu, vi8, uint8_t, LANE_MIN(a[i] + b[i], 255))
LANEWISE(vi8_subsu, vi8, uint8_t, LANE_MAX(a[i] - b[i], 0))
LANEWISE(vi8_avgu, vi8, uint8_t, (a[i] + b[i] + 1) >> 1)
LANEWISE(vi8_min, vi8, int8_t, LANE_MIN(a[i], b[i]))
LANEWISE(vi8_max, vi8, int8_t, LANE_MAX(a[i], b[i]))
LANEWISE(vi8_minu, vi8, uint8_t, LANE_MIN(a[i], b[i]))
LANEWISE(vi8_maxu, vi8, uint8_t, LANE_MAX(a[i], b[i]))
LANEWISE(vi8_eq, vi8, int8_t, -(a[i] == b[i]))
LANEWISE(vi8_gt, vi8, int8_t, -(a[i] > b[i]))
LANEWISE(vi16_adds, vi16, int16_t, LANE_CLAMP(a[i] + b[i], -32768, 32767))
LANEWISE(vi16_subs, vi16, int16_t, LANE_CLAMP(a[i] - b[i], -32768, 32767))
LANEWISE(vi16_addsu, vi16, uint16_t, LANE_MIN(a[i] + b[i], 65535))
LANEWISE(vi16_subsu, vi16, uint16_t, LANE_MAX(a[i] - b[i], 0))
LANEWISE(vi16_min, vi16, int16_t, LANE_MIN(a[i], b[i]))
LANEWISE(vi16_max, vi16, int16_t, LANE_MAX(a[i], b[i]))
LANEWISE(vi16_minu, vi16, uint16_t, LANE_MIN(a[i], b[i]))
LANEWISE(vi16_maxu, vi16, uint16_t, LANE_MAX(a[i], b[i]))
LANEWISE(vi16_eq, vi16, int16_t, -(a[i] == b[i]))
LANEWISE(vi16_gt, vi16, int16_t, -(a[i] > b[i]))
LANEWISE(vi32_min, vi32, int32_t, LANE_MIN(a[i], b[i]))
LANEWISE(vi32_max, vi32, int32_t, LANE_MAX(a[i], b[i]))
LANEWISE(vi32_eq, vi32, int32_t, -(a[i] == b[i]))
LANEWISE(vi32_gt, vi32, int32_t, -(a[i] > b[i]))

/* Where either lane is NaN, min and max give b's and comparisons give 0. */
LANEWISE(vf32_min, vf32, float, LANE_MIN(a[i], b[i]))
LANEWISE(vf32_max, vf32, float, LANE_MAX(a[i], b[i]))
LANEWISE_TO(vf32_eq, vi32, int32_t, vf32, float, -(a[i] == b[i]))
LANEWISE_TO(vf32_gt, vi32, int32_t, vf32, float, -(a[i] > b[i]))

/* a times the sign (-1, 0 or 1) of b. As in abs, the most negative value negates to itself. */
LANEWISE(vi8_sign, vi8, int8_t, b[i]<0 ? -a[i] : b[i]> 0 ? a[i] : 0)
LANEWISE(vi16_sign, vi16, int16_t, b[i]<0 ? -a[i] : b[i]> 0 ? a[i] : 0)
static inline vi8 vi8_abs(vi8 v) { return vi8_sign(v, v); }
static inline vi16 vi16_abs(vi16 v) { return vi16_sign(v, v); }

/* a x b / 32768, rounded half up. The lanes must not both be -32768. */
LANEWISE(vi16_scale, vi16, int16_t, (a[i] * b[i] + 0x4000) >> 15)

/* Sums of neighbouring products. The four factors must not all be -32768. */
LANEWISE_TO(vi16_dot, vi32, int32_t, vi16, int16_t,
            a[2 * i] * b[2 * i] + a[2 * i + 1] * b[2 * i + 1])

/* Within each 16-byte half: entry b[i] (0 to 15) of a's half, or 0 where b[i] is negative. */
LANEWISE(vi8_lookup, vi8, int8_t, b[i] < 0 ? 0 : a[(i & 16) | (b[i] & 15)])

/* Across the whole vector: lane b[i] (0 to 7) of a. */
LANEWISE(vi32_permute, vi32, int32_t, a[b[i] & 7])

/* Within each half: the lower or upper lanes of a and b in turn. */
LANEWISE(vi8_zip_low, vi8, int8_t, (i & 1 ? b : a)[(i & 16) + (i & 15) / 2])
LANEWISE(vi8_zip_high, vi8, int8_t, (i & 1 ? b : a)[(i & 16) + (i & 15) / 2 + 8])
LANEWISE(vi16_zip_low, vi16, int16_t, (i & 1 ? b : a)[(i & 8) + (i & 7) / 2])
LANEWISE(vi16_zip_high, vi16, int16_t, (i & 1 ? b : a)[(i & 8) + (i & 7) / 2 + 4])

/* Within each half: a's lanes and then b's, saturated to half the width. */
LANEWISE_TO(vi16_pack, vi8, int8_t, vi16, int16_t,
            LANE_CLAMP((i & 8 ? b : a)[(i & 16) / 2 + (i & 7)], -128, 127))
LANEWISE_TO(vi32_pack, vi16, int16_t, vi32, int32_t,
            LANE_CLAMP((i & 4 ? b : a)[(i & 8) / 2 + (i & 3)], -32768, 32767))

/* Lanes of `set` where `mask` is negative, of `clear` elsewhere. */
static inline vi8 vi8_select(vi8 mask, vi8 set, vi8 clear)
{
    const vi8 whole = vi8_gt(vi8_splat(0), mask);
    return (set & whole) | (clear & ~whole);
}

/* Bit i is set if lane i is negative. */
static inline uint32_t vi8_signs(vi8 v)
{
    uint32_t bits = 0;
    for (int i = 0; i < 4; i++)
        bits |= (uint32_t)((((vu64)v)[i] & 0x8080808080808080) * 0x0002040810204081 >> 56) << 8 * i;
    return bits;
}

static inline uint32_t vi32_signs(vi32 v)
{
    uint32_t bits = 0;
    for (int i = 0; i < 8; i++)
        bits |= (uint32_t)(v[i] < 0) << i;
    return bits;
}

/* The sum of each two lanes. */
static inline vi16 vi8_pair_sums(vi8 v) { return ((vi16)((vu16)v << 8) >> 8) + ((vi16)v >> 8); }

/* The sum of each eight unsigned lanes. */
static inline vu64 vi8_sumsu(vi8 v)
{
    const vu64 pairs = ((vu64)v & 0x00ff00ff00ff00ff) + ((vu64)v >> 8 & 0x00ff00ff00ff00ff);
    return pairs * 0x0001000100010001 >> 48;
}

/* The least of all lanes, read as unsigned. */
static inline uint16_t vi16_leastu(vi16 v)
{
    uint16_t least = UINT16_MAX;
    for (int i = 0; i < 16; i++)
        least = LANE_MIN(least, (uint16_t)v[i]);
    return least;
}

/* 16 bytes, in both halves. */
static inline vi8 vi8_load_twice(const void *from)
{
    int8_t lanes[VECTOR_BYTES];
    memcpy(lanes, from, 16);
    memcpy(lanes + 16, from, 16);
    return vi8_load(lanes);
}

/* 16 or 8 bytes, each widened with its sign. */
static inline vi16 vi16_load_int8(const int8_t *from)
{
    int16_t lanes[16];
    for (int i = 0; i < 16; i++)
        lanes[i] = from[i];
    return vi16_load(lanes);
}

static inline vi32 vi32_load_int8(const int8_t *from)
{
    return (vi32){from[0], from[1], from[2], from[3], from[4], from[5], from[6], from[7]};
}

/* To the nearest integer, ties to even. The lanes must be finite and fit. */
static inline vi32 vf32_round(vf32 v)
{
    vi32 rounded = {0};
    for (int i = 0; i < 8; i++)
        rounded[i] = (int32_t)lrintf(v[i]);
    return rounded;
}

static inline vf32 vf32_sqrt(vf32 v)
{
    for (int i = 0; i < 8; i++)
        v[i] = sqrtf(v[i]);
    return v;
}

static inline vf32 vf32_from_int(vi32 v) { return __builtin_convertvector(v, vf32); }

#endif

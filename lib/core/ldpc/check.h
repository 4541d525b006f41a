/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A parity check on int8, one in each lane, for the kernels of every LDPC decoder.
 *
 * Positive means 1, and an LLR of 1 is about 6. Messages stop at 63 and posteriors at 88, which
 * leaves room to take an opposing message back out without saturating. What is stored as a message
 * is the change that it really made, so a posterior at its limit is not drained later. */
#ifndef PHYFEC_LDPC_CHECK_H
#define PHYFEC_LDPC_CHECK_H

#include "ldpc/check_rule.h"
#include "simd/simd.h"

#define MESSAGE_LIMIT 63
#define POSTERIOR_LIMIT 88

/* Edges whose values fit the registers, and whose magnitudes do too. */
#if VECTOR_BYTES == 32
#define MOST_HELD CHECK_MOST_LIGHT
#define MOST_WITH_MAGNITUDES 6
#define HELD_DEGREES LIGHT_DEGREES
#else
#define MOST_HELD 22
#define MOST_WITH_MAGNITUDES 11
#define HELD_DEGREES USUAL_DEGREES
#endif

/* Runs `step` for each edge e below `degree`; unrolled in full where that is the constant `fixed`.
 */
#define EACH_EDGE(step)                                                                            \
    if (fixed) {                                                                                   \
        UNROLL                                                                                     \
        for (size_t e = 0; e < fixed; e++)                                                         \
            step;                                                                                  \
    } else {                                                                                       \
        UNROLL_BY(4)                                                                               \
        for (size_t e = 0; e < degree; e++)                                                        \
            step;                                                                                  \
    }

/* Calls `function` with a last argument that is the degree as a constant, or 0 for a degree that is
 * not among `cases`. Between them these have all of Wi-Fi's, WiMAX's and 5G's. */
// clang-format off
#define DEGREE(n, function, ...) case n: function(__VA_ARGS__, n); break;
#define LIGHT_DEGREES(...)                                                                         \
    DEGREE(2, __VA_ARGS__) DEGREE(3, __VA_ARGS__) DEGREE(4, __VA_ARGS__) DEGREE(5, __VA_ARGS__)    \
    DEGREE(6, __VA_ARGS__) DEGREE(7, __VA_ARGS__) DEGREE(8, __VA_ARGS__) DEGREE(9, __VA_ARGS__)    \
    DEGREE(10, __VA_ARGS__) DEGREE(11, __VA_ARGS__)
#define USUAL_DEGREES(...)                                                                         \
    LIGHT_DEGREES(__VA_ARGS__) DEGREE(14, __VA_ARGS__) DEGREE(15, __VA_ARGS__)                     \
    DEGREE(19, __VA_ARGS__) DEGREE(20, __VA_ARGS__) DEGREE(21, __VA_ARGS__) DEGREE(22, __VA_ARGS__)
#ifdef SIMD_UNROLLS
#define BY_DEGREE(cases, degree, function, ...)                                                    \
    switch (degree) { cases(function, __VA_ARGS__) default: function(__VA_ARGS__, 0); }
#else
#define BY_DEGREE(cases, degree, function, ...) function(__VA_ARGS__, (degree) <= MOST_HELD ? (degree) : 0);
#endif
// clang-format on

typedef struct {
    vi8 message_limit, posterior_limit, odd, widest_gap, offset_to_least, by_gap;
} check_constants;

SIMD_INLINE check_constants constants_for(check_rule rule)
{
    static const int8_t offsets[16] = {6, 6, 5, 5, 4, 4, 4, 3, 3, 3, 2, 2, 2, 2, 1, 1};
    /* 6 ln(1 + e^(-i / 6)) */
    static const int8_t corrections[16] = {4, 4, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 0};
    return (check_constants){
        vi8_constant(MESSAGE_LIMIT),
        vi8_constant(POSTERIOR_LIMIT),
        vi8_constant(INT8_MIN),
        vi8_constant(15),
        vi8_constant(3),
        vi8_settled(vi8_load_twice(rule == CHECK_MIN_SUM ? offsets : corrections))};
}

SIMD_INLINE vi8 by_gap(const check_constants *k, vi8 gap)
{
    return vi8_lookup(k->by_gap, vi8_minu(gap, k->widest_gap));
}

/* The magnitude of the LLR of the sum of two bits. */
SIMD_INLINE vi8 box_plus(const check_constants *k, vi8 a, vi8 b)
{
    const vi8 low = vi8_minu(a, b), high = vi8_maxu(a, b);
    return vi8_subsu(low + by_gap(k, vi8_addsu(low, high)), by_gap(k, (vi8)((vu8)high - (vu8)low)));
}

typedef struct {
    vi8 least;
    vi8 others; /* the least of the other magnitudes, or their box-plus */
    vi8 sign;
} check;

/* A sign bit stands for a 0, so the parity of the ones is that of the signs and the degree. */
SIMD_INLINE vi8 degree_parity(const check_constants *k, size_t degree)
{
    return degree % 2 ? k->odd : vi8_splat(0);
}

/* Unless `leaf` is negative, there is one more value at that offset, which gets no reply. */
SIMD_INLINE check check_start(const check_constants *k, size_t degree, const int8_t *values,
                              ptrdiff_t leaf)
{
    if (leaf < 0)
        return (check){k->message_limit, k->message_limit, degree_parity(k, degree)};
    const vi8 value = vi8_load(values + leaf);
    return (check){vi8_minu(k->message_limit, vi8_abs(value)), k->message_limit,
                   degree_parity(k, degree + 1) ^ value};
}

/* Returns the value. */
SIMD_INLINE vi8 check_take(const check_constants *k, check_rule rule, check *c, vi8 value)
{
    const vi8 magnitude = vi8_abs(value), larger = vi8_maxu(c->least, magnitude);
    c->others =
        rule == CHECK_MIN_SUM ? vi8_minu(c->others, larger) : box_plus(k, c->others, larger);
    c->least = vi8_minu(c->least, magnitude);
    /* AVX-512 takes two values into the sum at once. */
    c->sign = VECTOR_BYTES == 32 ? vi8_settled(c->sign ^ value) : c->sign ^ value;
    return value;
}

/* What a check adds to the magnitude of its weakest value, and to the others. */
typedef struct {
    vi8 least, to_least, to_others;
} check_replies;

/* At most half is taken off, so that what is known never fades to nothing. */
SIMD_INLINE vi8 reduced(vi8 magnitude, vi8 offset)
{
    return vi8_max(magnitude - offset, vi8_avgu(magnitude, vi8_splat(0)));
}

SIMD_INLINE check_replies check_reply(const check_constants *k, check_rule rule, check c)
{
    const vi8 to_least = rule == CHECK_MIN_SUM ? reduced(c.others, k->offset_to_least) : c.others;
    const vi8 to_others = rule == CHECK_MIN_SUM ? reduced(c.least, by_gap(k, c.others - c.least))
                                                : box_plus(k, c.least, c.others);
    return (check_replies){c.least, vi8_negate_where(c.sign, to_least),
                           vi8_negate_where(c.sign, to_others)};
}

/* Stores an edge's message and posterior, and returns the posterior. */
SIMD_INLINE vi8 check_answer(const check_constants *k, check_replies r, vi8 value, size_t degree,
                             void *message, int8_t *posterior)
{
    value = degree > MOST_WITH_MAGNITUDES ? vi8_settled(value) : value;
    const vi8 magnitude = vi8_abs(value), room = (vi8)((vu8)k->posterior_limit - (vu8)magnitude);
    const vi8 gain = vi8_min(vi8_if_equal(magnitude, r.least, r.to_least, r.to_others), room);
    const vi8 change = vi8_negate_where(value, gain);
    vi8_store(message, change);
    vi8_store(posterior, value + change);
    return value + change;
}

/* Whether a check holds for the posteriors' signs. */
typedef struct {
    vi8 parity, least;
} check_test;

SIMD_INLINE check_test test_start(size_t degree, bool has_leaf)
{
    return (check_test){vi8_splat((degree + has_leaf) % 2 ? -1 : 0), vi8_splat(-1)};
}

SIMD_INLINE void test_take(check_test *t, vi8 posterior)
{
    t->parity ^= posterior;
    t->least = vi8_minu(t->least, vi8_abs(posterior));
}

/* Negative where it fails. A leaf has no posterior: its check fails where it disagrees and is too
 * sure to be overruled. */
SIMD_INLINE vi8 test_failures(check_test t, bool has_leaf, const int8_t *leaf)
{
    return has_leaf ? (t.parity ^ vi8_load(leaf)) & ~vi8_gt(t.least, vi8_abs(vi8_load(leaf)))
                    : t.parity;
}

SIMD_INLINE vi8 hard_bits(vi8 posteriors) { return vi8_gt(posteriors, vi8_splat(0)) & 1; }
SIMD_INLINE lane_bits zero_lanes(vi8 v) { return vi8_signs(vi8_eq(v, vi8_splat(0))); }

#endif

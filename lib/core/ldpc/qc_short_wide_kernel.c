/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Layered min-sum where a block column fits one vector, with the z checks of a row in the lanes.
 *
 * A column stays in the rotation of the layer that wrote it last, and is turned by a shuffle as it
 * is read: an unaligned read would have to wait until that write had reached the cache. Lanes past
 * z hold anything. */
#include "ldpc/qc_cursor.h"

static void prepare(const qc_schedule *s)
{
    for (size_t turn = 0; turn < s->z; turn++) {
        vi8 places = {0};
        for (size_t lane = 0; lane < s->z; lane++)
            places[lane] = (int8_t)(lane + turn < s->z ? lane + turn : lane + turn - s->z);
        ((byte_order *)s->spare)[turn] = byte_order_of(places);
    }
}

SIMD_INLINE vi8 turned(const int8_t *column, const int8_t *turn)
{
    return vi8_load_ordered(column, (const byte_order *)turn);
}

SIMD_INLINE void update_layer(const check_constants *k, qc_cursor *at, qc_layer layer, size_t fixed)
{
    const size_t degree = fixed ? fixed : layer.degree;
    int8_t *posteriors = at->posteriors;
    vi8 held[MOST_HELD], *values = fixed && fixed <= MOST_HELD ? held : at->messages;
    check c = check_start(k, degree, posteriors, layer.leaf);
    EACH_EDGE(values[e] =
                  check_take(k, CHECK_MIN_SUM, &c,
                             vi8_subs(turned(posteriors + at->writes[e], at->spare + at->reads[e]),
                                      at->old[e])))
    const check_replies r = check_reply(k, CHECK_MIN_SUM, c);
    EACH_EDGE(check_answer(k, r, values[e], degree, at->messages + e, posteriors + at->writes[e]))
    cursor_advance(at, degree);
    at->writes += degree;
}

SIMD_INLINE void test_layer(const qc_schedule *s, qc_layer layer, bool leaf, bool *failed,
                            size_t fixed)
{
    const size_t degree = fixed ? fixed : layer.degree;
    const uint32_t *columns = s->later.writes + layer.edges, *turns = s->check_reads + layer.edges;
    check_test t = test_start(degree, leaf);
    EACH_EDGE(test_take(&t, turned(s->posteriors + columns[e], s->spare + turns[e])))
    *failed = vi8_signs(test_failures(t, leaf, s->posteriors + (leaf ? layer.leaf : 0))) &
              first_lanes(s->z);
}

static void load(const qc_schedule *s, const int8_t *values, size_t columns, bool *heard)
{
    const size_t z = s->z;
    vi8 *posteriors = (vi8 *)s->posteriors;
    UNROLL_BY(4)
    for (size_t c = 0; c < columns; c++)
        posteriors[c] = vi8_load(values + c * z);
    for (size_t c = s->core_columns; c < columns; c++)
        heard[c] = ~zero_lanes(posteriors[c]) & first_lanes(z);
}

static bool all_decided(const qc_schedule *s)
{
    vi8 least = vi8_splat(-1);
    UNROLL_BY(4)
    for (size_t c = 0; c < s->core_columns; c++)
        least = vi8_minu(least, ((const vi8 *)s->posteriors)[c]);
    return !(zero_lanes(least) & first_lanes(s->z));
}

static void read_bits(const qc_schedule *s, size_t count, uint8_t *bits)
{
    const int8_t *posteriors = s->posteriors, *turns = s->spare;
    const qc_rest *rest = s->rests;
    for (size_t done = 0, z = s->z; done < count; done += z, rest++)
        vi8_store(bits + done, hard_bits(turned(posteriors + rest->offset,
                                                turns + rest->bit_zero * QC_TURN_BYTES)));
}

const qc_decoder_kernels KERNEL(qc_short_ops) = {
    VECTOR_BYTES, prepare, load, iterate_layers, holds, all_decided, read_bits};

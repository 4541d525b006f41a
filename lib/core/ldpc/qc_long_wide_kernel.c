/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Layered min-sum where a block column takes several vectors, with the checks of a row in the
 * lanes.
 *
 * A column's posteriors stay in the rotation of the layer that wrote them last, so writes are
 * aligned and each rotation is one unaligned read. The first vector is written again at offset z,
 * which lets a read run over the end. Lanes past z thereby repeat lanes from 0, and no step needs a
 * mask. */
#include "ldpc/qc_cursor.h"

#define FEW_VECTORS 3 /* up to which loops had better take a column's vectors together */

/* The checks at offset `lane`, whose incoming values are left in `values`. */
SIMD_INLINE check_replies gather(const check_constants *k, const qc_cursor *at, qc_layer layer,
                                 size_t lane, vi8 *values, size_t fixed)
{
    const size_t degree = fixed ? fixed : layer.degree;
    check c = check_start(k, degree, at->posteriors + lane, layer.leaf);
    EACH_EDGE(values[e] = check_take(k, CHECK_MIN_SUM, &c,
                                     vi8_subs(vi8_load(at->posteriors + at->reads[e]), at->old[e])))
    return check_reply(k, CHECK_MIN_SUM, c);
}

/* A light layer writes its columns to other places than it reads, so it can finish each vector of
 * checks in registers. */
SIMD_INLINE void update_light(const check_constants *k, qc_cursor *at, qc_layer layer, size_t fixed)
{
    const size_t degree = fixed;
    vi8 held[CHECK_MOST_LIGHT];
    uint32_t writes[CHECK_MOST_LIGHT];
    EACH_EDGE(writes[e] = at->writes[e])
    size_t lane = at->vectors * VECTOR_BYTES;
    do {
        lane -= VECTOR_BYTES;
        const check_replies r = gather(k, at, layer, lane, held, fixed);
        EACH_EDGE(held[e] = check_answer(k, r, held[e], degree, at->messages + e,
                                         at->posteriors + lane + writes[e]))
        cursor_advance(at, degree);
    } while (lane);
    EACH_EDGE(vi8_store(at->posteriors + at->z + writes[e], held[e]))
}

/* A heavy one parks all that it reads in the messages' place, and may then write over it. */
SIMD_INLINE void update_heavy(const check_constants *k, qc_cursor *at, qc_layer layer, size_t fixed)
{
    const size_t degree = fixed ? fixed : layer.degree;
    check_replies *parked = (check_replies *)at->spare;
    vi8 *messages = at->messages;
    for (size_t v = at->vectors; v--; cursor_advance(at, degree))
        parked[v] = gather(k, at, layer, v * VECTOR_BYTES, at->messages, fixed);
    for (size_t v = at->vectors; v--; messages += degree) {
        const check_replies r = parked[v];
        EACH_EDGE(check_answer(k, r, messages[e], degree, messages + e,
                               at->posteriors + v * VECTOR_BYTES + at->writes[e]))
    }
    EACH_EDGE(
        vi8_store(at->posteriors + at->z + at->writes[e], vi8_load(at->posteriors + at->writes[e])))
}

/* With few vectors, each layer waits for the one before. Taking them all together, an edge at a
 * time, fills that wait better. */
SIMD_INLINE void update_few(const check_constants *k, qc_cursor *at, qc_layer layer, size_t vectors)
{
    const size_t degree = layer.degree;
    check checks[FEW_VECTORS];
    check_replies replies[FEW_VECTORS];
    UNROLL
    for (size_t v = 0; v < vectors; v++)
        checks[v] = check_start(k, degree, at->posteriors + v * VECTOR_BYTES, layer.leaf);
    for (size_t e = 0; e < degree; e++) {
        const vi8 *old = at->old + e * vectors * at->old_step;
        UNROLL
        for (size_t v = 0; v < vectors; v++)
            at->messages[e * vectors + v] = check_take(
                k, CHECK_MIN_SUM, &checks[v],
                vi8_subs(vi8_load(at->posteriors + at->reads[(vectors - 1 - v) * degree + e]),
                         old[v]));
    }
    UNROLL
    for (size_t v = 0; v < vectors; v++)
        replies[v] = check_reply(k, CHECK_MIN_SUM, checks[v]);
    for (size_t e = 0; e < degree; e++) {
        int8_t *column = at->posteriors + at->writes[e];
        vi8 *messages = at->messages + e * vectors;
        UNROLL
        for (size_t v = vectors - 1; v > 0; v--)
            check_answer(k, replies[v], messages[v], 0, messages + v, column + v * VECTOR_BYTES);
        vi8_store(column + at->z, check_answer(k, replies[0], *messages, 0, messages, column));
    }
    cursor_advance(at, vectors * degree);
    at->writes += degree;
}

SIMD_INLINE void update_layer(const check_constants *k, qc_cursor *at, qc_layer layer, size_t fixed)
{
    if (fixed && fixed <= CHECK_MOST_LIGHT)
        update_light(k, at, layer, fixed);
    else
        update_heavy(k, at, layer, fixed);
    at->writes += fixed ? fixed : layer.degree;
}

SIMD_INLINE void iterate_few(const qc_schedule *s, bool first, size_t vectors)
{
    const check_constants k = constants_for(CHECK_MIN_SUM);
    qc_cursor at = cursor_start(s, first);
    for (const qc_layer *layer = s->layers, *end = layer + s->layer_count; layer < end; layer++)
        update_few(&k, &at, *layer, vectors);
}

static void iterate(const qc_schedule *s, bool first)
{
    if (s->vectors == 2)
        iterate_few(s, first, 2);
    else if (s->vectors == 3)
        iterate_few(s, first, 3);
    else
        iterate_layers(s, first);
}

SIMD_INLINE void test_layer(const qc_schedule *s, qc_layer layer, bool leaf, bool *failed,
                            size_t fixed)
{
    const size_t degree = fixed ? fixed : layer.degree;
    const uint32_t *reads = s->check_reads + layer.edges * s->vectors;
    for (size_t v = s->vectors; v-- && !*failed; reads += degree) {
        check_test t = test_start(degree, leaf);
        EACH_EDGE(test_take(&t, vi8_load(s->posteriors + reads[e])))
        *failed = vi8_signs(
            test_failures(t, leaf, s->posteriors + (leaf ? layer.leaf : 0) + v * VECTOR_BYTES));
    }
}

SIMD_INLINE void copy_from_each(const int8_t *from, size_t z, size_t columns, int8_t *to,
                                size_t stride)
{
    UNROLL_BY(4)
    for (size_t c = 0; c < columns; c++)
        vi8_store(to + c * stride, vi8_load(from + c * z));
}

static void load(const qc_schedule *s, const int8_t *values, size_t columns, bool *heard)
{
    const size_t z = s->z, stride = s->stride;
    const bool few = s->vectors <= FEW_VECTORS;
    int8_t *posteriors = s->posteriors;
    for (size_t i = 0; few && i < z; i += VECTOR_BYTES)
        copy_from_each(values + i, z, columns, posteriors + i, stride);
    for (size_t c = 0; !few && c < columns; c++)
        copy_from_each(values + c * z, VECTOR_BYTES, s->vectors, posteriors + c * stride,
                       VECTOR_BYTES);
    copy_from_each(values, z, columns, posteriors + z, stride);
    for (size_t c = s->core_columns; c < columns; c++) {
        size_t i = 0;
        while (i < z && zero_lanes(vi8_load(posteriors + c * stride + i)) == ALL_LANES)
            i += VECTOR_BYTES;
        heard[c] = i < z;
    }
}

static bool all_decided(const qc_schedule *s)
{
    vi8 least = vi8_splat(-1);
    for (size_t i = 0; i < s->z; i += VECTOR_BYTES) {
        UNROLL_BY(4)
        for (size_t c = 0; c < s->core_columns; c++)
            least = vi8_minu(least, vi8_load(s->posteriors + s->rests[c].offset + i));
    }
    return !zero_lanes(least);
}

static void read_bits(const qc_schedule *s, size_t count, uint8_t *bits)
{
    const size_t z = s->z;
    const qc_rest *rest = s->rests;
    for (size_t done = 0; done < count; done += z, rest++) {
        const int8_t *column = s->posteriors + rest->offset;
        for (size_t to = done, from = rest->bit_zero; to < done + z; to += VECTOR_BYTES) {
            vi8_store(bits + to, hard_bits(vi8_load(column + from)));
            from += VECTOR_BYTES;
            from -= from >= z ? z : 0;
        }
    }
}

const qc_decoder_kernels KERNEL(qc_long_ops) = {VECTOR_BYTES, NULL,        load,     iterate,
                                                holds,        all_decided, read_bits};

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Layered decoding on int16, with beliefs positive for 0. An LLR of 1 is 48 and a message at
 * most MESSAGE_LIMIT, so beliefs saturate only in columns heavier than 15.
 *
 * A row sends its weakest column the box-plus of all the others, and every other column the
 * box-plus of the whole row (Jones and others' A-min*), with ln(1 + e^-x) as a straight line.
 *
 * For one frame the lanes are a group's rows, whose beliefs are gathered and scattered one by one.
 * For a batch the lanes are frames, the rows come in the same order, and a lane whose frame has
 * finished takes the next. */
#include "ldpc/sparse_decoder.h"
#include "simd/simd.h"

#define LANE_COUNT SPARSE_LANES
#define MESSAGE_LIMIT 2047
#define ALL_LANES 0xffffffffu /* vi8_signs gives two bits a lane */

typedef struct {
    vi16 least, others, signs; /* `others` becomes the box-plus of all but the least */
    vi16 whole;
} row_state;

SIMD_INLINE vi16 box_plus(vi16 a, vi16 b, vi16 knee)
{
    const vi16 low = vi16_min(a, b), high = vi16_max(a, b);
    return vi16_subsu(low + vi16_subsu(knee, (low + high) >> 2),
                      vi16_subsu(knee, (high - low) >> 2));
}

SIMD_INLINE vi16 magnitude(vi16 v) { return vi16_minu(vi16_abs(v), vi16_splat(MESSAGE_LIMIT)); }

SIMD_INLINE row_state row_start(vi16 first)
{
    return (row_state){magnitude(first), vi16_splat(2 * MESSAGE_LIMIT), first, {0}};
}

SIMD_INLINE void row_take(row_state *row, vi16 v, vi16 knee)
{
    row->others = box_plus(row->others, vi16_max(row->least, magnitude(v)), knee);
    row->least = vi16_min(row->least, magnitude(v));
    row->signs ^= v;
}

SIMD_INLINE vi16 row_reply(const row_state *row, vi16 v)
{
    const vi16 weakest = vi16_eq(magnitude(v), row->least);
    const vi16 size = (vi16)vi8_select((vi8)weakest, (vi8)row->others, (vi8)row->whole);
    return vi16_sign(size, (row->signs ^ v) | 1);
}

SIMD_INLINE void update_group(sparse_decoder *d, const uint16_t *columns, int16_t *messages,
                              size_t rows, size_t weight)
{
    int16_t *restrict beliefs = d->beliefs, *restrict work = d->work;
    const vi16 knee = vi16_splat(d->knee);
    row_state row = row_start((vi16){0});
    for (size_t i = 0; i < weight; i++) {
        vi16 v = {0};
        UNROLL
        for (size_t lane = 0; lane < LANE_COUNT; lane++)
            v[lane] = beliefs[columns[i * rows + lane]]; /* spare lanes read the next columns */
        v = vi16_subs(v, vi16_load(messages + i * rows));
        vi16_store(work + i * LANE_COUNT, v);
        if (i)
            row_take(&row, v, knee);
        else
            row = row_start(v);
    }
    row.whole = box_plus(row.others, row.least, knee);
    const vi16 following = vi16_load(messages + weight * rows);
    for (size_t i = 0; i < weight; i++) {
        const vi16 v = vi16_load(work + i * LANE_COUNT), reply = row_reply(&row, v);
        vi16_store(messages + i * rows, reply);
        vi16_store(work + i * LANE_COUNT, vi16_adds(v, reply));
    }
    vi16_store(messages + weight * rows, following);
    for (size_t i = 0; i < weight; i++)
        for (size_t lane = 0; lane < rows; lane++)
            beliefs[columns[i * rows + lane]] = work[i * LANE_COUNT + lane];
}

static void iterate(sparse_decoder *d)
{
    size_t edge = 0;
    for (const sparse_group *g = d->groups; g < d->groups + d->group_count; g++) {
        if (g->rows == LANE_COUNT)
            update_group(d, d->columns + edge, d->messages + edge, LANE_COUNT, g->weight);
        else
            update_group(d, d->columns + edge, d->messages + edge, g->rows, g->weight);
        edge += g->rows * g->weight;
    }
}

static phyfec_verdict judge(const sparse_decoder *d)
{
    const uint16_t *columns = d->columns;
    for (const sparse_group *g = d->groups; g < d->groups + d->group_count; g++) {
        for (size_t row = 0; row < g->rows; row++) {
            int signs = 0;
            for (size_t i = 0; i < g->weight; i++)
                signs ^= d->beliefs[columns[i * g->rows + row]];
            if (signs < 0)
                return PHYFEC_PARITY_FAILED;
        }
        columns += g->rows * g->weight;
    }
    bool open = false;
    for (size_t i = 0; i < d->n; i++)
        open |= !d->beliefs[i];
    return open ? PHYFEC_NO_SIGNAL : PHYFEC_OK;
}

SIMD_INLINE void load_beliefs(const int8_t *restrict soft, size_t n, int16_t *restrict beliefs,
                              size_t stride)
{
    for (size_t i = 0; i < n; i++)
        beliefs[i * stride] = (int16_t)(soft[i] * -SPARSE_INPUT_GAIN);
}

SIMD_INLINE void decide(const int16_t *restrict beliefs, size_t stride, size_t n,
                        uint8_t *restrict word)
{
    for (size_t i = 0; i < n; i++)
        word[i] = beliefs[i * stride] < 0;
}

static ldpc_outcome decode(sparse_decoder *d, const int8_t *soft, int iterations, uint8_t *word)
{
    load_beliefs(soft, d->n, d->beliefs, 1);
    memset(d->messages, 0, d->ones * sizeof *d->messages);
    ldpc_outcome outcome = {PHYFEC_PARITY_FAILED, 0};
    while (outcome.verdict != PHYFEC_OK && outcome.iterations < iterations) {
        iterate(d);
        outcome = (ldpc_outcome){judge(d), outcome.iterations + 1};
    }
    decide(d->beliefs, 1, d->n, word);
    return outcome;
}

/* Old messages count only in the lanes of `kept`; the others have just taken a new frame. */
SIMD_INLINE void update_row(vi16 *beliefs, vi16 *work, const uint16_t *columns, size_t stride,
                            size_t weight, vi16 *messages, vi16 kept, vi16 knee)
{
    work[0] = vi16_subs(beliefs[columns[0]], messages[0] & kept);
    row_state row = row_start(work[0]);
    for (size_t i = 1; i < weight; i++) {
        work[i] = vi16_subs(beliefs[columns[i * stride]], messages[i] & kept);
        row_take(&row, work[i], knee);
    }
    row.whole = box_plus(row.others, row.least, knee);
    for (size_t i = 0; i < weight; i++) {
        const vi16 v = work[i], reply = row_reply(&row, v);
        messages[i] = reply;
        beliefs[columns[i * stride]] = vi16_adds(v, reply);
    }
}

static void iterate_lanes(sparse_decoder *d, const int16_t *kept_lanes)
{
    const vi16 kept = vi16_load(kept_lanes), knee = vi16_splat(d->knee);
    vi16 *beliefs = (vi16 *)d->lane_beliefs, *messages = (vi16 *)d->lane_messages;
    vi16 *work = (vi16 *)d->work;
    const uint16_t *columns = d->columns;
    for (const sparse_group *g = d->groups; g < d->groups + d->group_count; g++) {
        const size_t rows = g->rows, weight = g->weight;
        for (size_t row = 0; weight && row < rows; row++, messages += weight)
            update_row(beliefs, work, columns + row, rows, weight, messages, kept, knee);
        columns += rows * weight;
    }
}

/* Stops early once every lane outside `idle` has a failed check. */
static uint32_t failed_lanes(const sparse_decoder *d, uint32_t idle)
{
    const vi16 *beliefs = (const vi16 *)d->lane_beliefs;
    const uint16_t *columns = d->columns;
    uint32_t failed = idle;
    for (const sparse_group *g = d->groups; g < d->groups + d->group_count && failed != ALL_LANES;
         g++) {
        vi16 any = {0};
        for (size_t row = 0; row < g->rows; row++) {
            vi16 signs = {0};
            for (size_t i = 0; i < g->weight; i++)
                signs ^= beliefs[columns[i * g->rows + row]];
            any |= signs;
        }
        failed |= vi8_signs((vi8)(any >> 15));
        columns += g->rows * g->weight;
    }
    return failed;
}

static uint32_t open_lanes(const sparse_decoder *d)
{
    vi16 open = {0};
    for (size_t i = 0; i < d->n; i++)
        open |= vi16_eq(vi16_load(d->lane_beliefs + i * LANE_COUNT), (vi16){0});
    return vi8_signs((vi8)open);
}

typedef struct {
    size_t frame[LANE_COUNT], fetched;
    int iterations[LANE_COUNT];
    int16_t kept[LANE_COUNT];
    uint32_t idle;
} lane_state;

static void fill_lanes(sparse_decoder *d, lane_state *s, const sparse_frames *frames, size_t count)
{
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        s->kept[lane] = -1;
        while (s->idle >> 2 * lane & 1 && s->fetched < count) {
            s->frame[lane] = s->fetched++;
            const int8_t *soft = frames->fetch(frames->user, s->frame[lane]);
            if (!soft)
                continue;
            load_beliefs(soft, d->n, d->lane_beliefs + lane, LANE_COUNT);
            s->iterations[lane] = s->kept[lane] = 0;
            s->idle &= ~(3u << 2 * lane);
        }
    }
}

static void empty_lanes(sparse_decoder *d, lane_state *s, const sparse_frames *frames, int limit)
{
    const uint32_t failed = failed_lanes(d, s->idle), open = ~failed ? open_lanes(d) : 0;
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        const uint32_t bits = 3u << 2 * lane;
        if (s->idle & bits)
            continue;
        const phyfec_verdict verdict = failed & bits ? PHYFEC_PARITY_FAILED
                                       : open & bits ? PHYFEC_NO_SIGNAL
                                                     : PHYFEC_OK;
        if (++s->iterations[lane] < limit && verdict != PHYFEC_OK)
            continue;
        decide(d->lane_beliefs + lane, LANE_COUNT, d->n, d->lane_word);
        frames->deliver(frames->user, s->frame[lane], d->lane_word,
                        (ldpc_outcome){verdict, s->iterations[lane]});
        s->idle |= bits;
    }
}

static void decode_batch(sparse_decoder *d, const sparse_frames *frames, size_t count,
                         int iterations)
{
    lane_state s = {.idle = ALL_LANES};
    for (fill_lanes(d, &s, frames, count); s.idle != ALL_LANES; fill_lanes(d, &s, frames, count)) {
        iterate_lanes(d, s.kept);
        empty_lanes(d, &s, frames, iterations);
    }
}

const sparse_kernels KERNEL(sparse_ops) = {decode, decode_batch};

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "turbo/decoder.h"

#include "turbo/windows.h"

#include <string.h>

#define TYPICAL 22 /* magnitude of a quantised value */
#define SHORTEST_WINDOW 24
#define LONG_WINDOW 64
#define LEAD 16
#define TAIL_VALUES (4 * TURBO_TAIL)

typedef struct {
    const turbo_kernels *kernels;
    turbo_windows windows;
} engine;

struct turbo_decoder {
    engine alone, paired; /* the second has no kernels where the vectors are narrow */
    const crc_table *crc; /* or NULL */
    size_t k, slots;
    uint16_t *source; /* in the input, of each value of the rows and then of the tail */
    int8_t *inputs[TURBO_MOST_BLOCKS]; /* and after each a 0, and a filler's value */
    uint8_t *bits[TURBO_MOST_BLOCKS];
};

static void point_at(turbo_shuffle *order, size_t lane, size_t from)
{
    const int other_half = lane / 8 != from / 8 ? INT8_MIN : 0;
    order->bytes[2 * lane] = (int8_t)(other_half + 2 * (int)(from % 8));
    order->bytes[2 * lane + 1] = (int8_t)(order->bytes[2 * lane] + 1);
}

static void plan_interleaving(arena *a, turbo_windows *w, const turbo_code *code)
{
    uint16_t *row_of = ARENA_NEW(a, uint16_t, w->length);
    turbo_shuffle *to_second = ARENA_NEW(a, turbo_shuffle, w->length);
    turbo_shuffle *to_first = ARENA_NEW(a, turbo_shuffle, w->length);
    for (size_t j = 0; arena_ok(a) && j < w->length; j++) {
        row_of[j] = (uint16_t)(code->interleaver[j] % w->length);
        for (size_t lane = 0; lane < TURBO_LANES; lane++) {
            const size_t from =
                lane < w->windows ? code->interleaver[lane * w->length + j] / w->length : lane;
            point_at(to_second + j, lane, from);
            point_at(to_first + j, from, lane);
        }
    }
    w->row_of = row_of;
    w->to_second = to_second;
    w->to_first = to_first;
}

/* A block that passes is a multiple of the generator, and bit i stands for D^(k - 1 - i). */
static void plan_syndromes(arena *a, turbo_windows *w, size_t k, phyfec_crc crc)
{
    turbo_row *syndromes = ARENA_NEW(a, turbo_row, w->length);
    const unsigned length = phyfec_crc_length(crc);
    uint64_t power = 1;
    for (size_t i = k; syndromes && length && i--; power <<= 1) {
        if (power >> length)
            power ^= (uint64_t)1 << length | phyfec_crc_polynomial(crc);
        syndromes[i % w->length].lane[i / w->length] = (int16_t)(uint16_t)power;
    }
    w->syndromes = syndromes;
}

static void plan_sources(turbo_decoder *d, const uint16_t *places, size_t count)
{
    const size_t length = d->alone.windows.length, stream = length * TURBO_LANES;
    for (size_t slot = 0; slot < d->slots; slot++) {
        const size_t step = slot % TURBO_LANES * length + slot % stream / TURBO_LANES;
        const size_t place = slot >= 3 * stream ? places[3 * d->k + slot - 3 * stream]
                             : step < d->k      ? places[3 * step + slot / stream]
                                                : TURBO_UNSENT;
        d->source[slot] = (uint16_t)(place == TURBO_UNSENT   ? count
                                     : place == TURBO_FILLER ? count + 1
                                                             : place);
    }
}

static engine create_engine(arena *a, const turbo_kernels *kernels, turbo_windows w)
{
    const size_t rows = w.length * kernels->blocks;
    for (size_t i = 0; i < 3; i++)
        w.values[i] = arena_alloc(a, rows, TURBO_LANES);
    w.passed = ARENA_NEW(a, turbo_row, rows);
    w.beliefs = ARENA_NEW(a, turbo_row, rows);
    w.mixed = ARENA_NEW(a, turbo_row, rows);
    w.forward = ARENA_NEW(a, turbo_row, rows * TURBO_STATES);
    return (engine){kernels, w};
}

turbo_decoder *turbo_decoder_create(arena *a, const turbo_code *code, const uint16_t *places,
                                    size_t count, phyfec_crc crc)
{
    size_t windows = TURBO_LANES;
    while (windows > 1 && (code->k % windows || code->k / windows < SHORTEST_WINDOW))
        windows /= 2;
    const size_t length = code->k / windows, slots = 3 * length * TURBO_LANES + TAIL_VALUES;
    turbo_windows w = {.length = length,
                       .windows = windows,
                       .lead = windows == 1           ? 0
                               : length < LONG_WINDOW ? LEAD
                                                      : 2 * LEAD};
    memset(&w.live, -1, windows * sizeof(int16_t));
    plan_interleaving(a, &w, code);
    plan_syndromes(a, &w, code->k, crc);
    turbo_decoder *d = ARENA_NEW(a, turbo_decoder, 1);
    if (!d)
        return NULL;
    *d = (turbo_decoder){.alone = create_engine(a, KERNEL_PICK(turbo_ops, arena_isa(a)), w),
                         .crc = phyfec_crc_length(crc) ? crc_create(a, crc) : NULL,
                         .k = code->k,
                         .slots = slots,
                         .source = ARENA_NEW(a, uint16_t, slots)};
    const turbo_kernels *wide = WIDE_PICK(turbo_ops, arena_isa(a));
    if (wide->blocks > 1)
        d->paired = create_engine(a, wide, w);
    for (size_t block = 0; block < wide->blocks; block++) {
        d->bits[block] = ARENA_NEW(a, uint8_t, code->k);
        if ((d->inputs[block] = ARENA_NEW(a, int8_t, count + 2)))
            d->inputs[block][count + 1] = -INT8_MAX;
    }
    if (!arena_ok(a))
        return NULL;
    plan_sources(d, places, count);
    return d;
}

int8_t *turbo_decoder_input(turbo_decoder *d, size_t block) { return d->inputs[block]; }

bool turbo_decodes_pairs(const turbo_decoder *d) { return d->paired.kernels; }

soft_level turbo_level(const soft_kernels *kernels, phyfec_soft soft, size_t count, size_t k)
{
    return soft_level_for(kernels, soft, count, (float)k / (float)count);
}

void turbo_quantise(const soft_kernels *kernels, phyfec_soft soft, size_t count, soft_level level,
                    int8_t *out)
{
    kernels->quantise(soft, count, level, TYPICAL, INT8_MAX, out);
}

/* Each state has one way to the end. */
static void close_trellis(const int8_t *tail, int16_t *metrics)
{
    for (unsigned first = 0; first < TURBO_STATES; first++) {
        int metric = 0;
        for (unsigned i = 0, state = first; i < TURBO_TAIL; i++, state = turbo_next(state, 0))
            metric += (int)turbo_input(state, 0) * tail[2 * i] +
                      (int)turbo_parity(state, 0) * tail[2 * i + 1];
        metrics[first] = (int16_t)metric;
    }
}

static void gather(const int8_t *restrict input, const uint16_t *restrict source, size_t count,
                   int8_t *restrict values)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        values[i] = input[source[i]];
}

static void load(const turbo_decoder *d, engine *e, size_t block)
{
    turbo_windows *w = &e->windows;
    const uint16_t *source = d->source;
    const int8_t *input = d->inputs[block];
    const size_t blocks = e->kernels->blocks, stream = w->length * TURBO_LANES;
    const size_t run = blocks == 1 ? stream : TURBO_LANES;
    for (size_t i = 0; i < 3; i++, source += stream)
        for (size_t done = 0; done < stream; done += run)
            gather(input, source + done, run, w->values[i] + done * blocks + block * TURBO_LANES);
    int8_t tail[TAIL_VALUES];
    gather(input, source, TAIL_VALUES, tail);
    for (size_t i = 0; i < 2; i++)
        close_trellis(tail + i * 2 * TURBO_TAIL, w->edges[i].closing[block]);
}

static phyfec_verdict last_verdict(const turbo_decoder *d, turbo_round round)
{
    return round.tied && !round.changed ? PHYFEC_NO_SIGNAL
           : d->crc                     ? PHYFEC_CRC_FAILED
           : round.changed              ? PHYFEC_PARITY_FAILED
                                        : PHYFEC_UNCHECKED;
}

/* A block that has finished runs on unread beside the other. Without a CRC, one round that changes
 * nothing stops short blocks too soon. */
static void decode(turbo_decoder *d, engine *e, int iterations, turbo_outcome *outcomes)
{
    const size_t blocks = e->kernels->blocks;
    int quiet[TURBO_MOST_BLOCKS] = {0};
    for (size_t block = 0; block < blocks; block++)
        load(d, e, block);
    e->kernels->begin(&e->windows);
    for (int half = 0, open = (1 << blocks) - 1; open; half++) {
        turbo_round rounds[TURBO_MOST_BLOCKS];
        e->kernels->run(&e->windows, half % 2, rounds);
        for (size_t b = 0; b < blocks; b++) {
            quiet[b] = rounds[b].changed ? 0 : quiet[b] + 1;
            const bool hopeful = !rounds[b].tied && (d->crc ? !rounds[b].syndrome : quiet[b] >= 2);
            const bool last = half + 1 >= 2 * iterations;
            if (!(open >> b & 1) || !(hopeful || last))
                continue;
            e->kernels->decide(&e->windows, b, d->bits[b]);
            const bool passed = hopeful && (!d->crc || !crc_update(d->crc, 0, d->bits[b], d->k));
            const phyfec_verdict verdict =
                passed && d->crc ? PHYFEC_OK : last_verdict(d, rounds[b]);
            outcomes[b] = (turbo_outcome){verdict, half / 2 + 1, d->bits[b]};
            open ^= (passed || last) << b;
        }
    }
}

turbo_outcome turbo_decode(turbo_decoder *d, int iterations)
{
    turbo_outcome outcomes[TURBO_MOST_BLOCKS] = {0};
    decode(d, &d->alone, iterations, outcomes);
    return outcomes[0];
}

void turbo_decode_pair(turbo_decoder *d, int iterations, turbo_outcome outcomes[2])
{
    decode(d, &d->paired, iterations, outcomes);
}

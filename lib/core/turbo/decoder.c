/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "turbo/decoder.h"

#include "turbo/windows.h"

#include <string.h>

#define TYPICAL 22 /* magnitude of a quantised value */
#define SHORTEST_WINDOW 24
#define LONG_WINDOW 64
#define LEAD 16
#define TAIL_VALUES (4 * TURBO_TAIL)

struct turbo_decoder {
    turbo_windows windows;
    const turbo_kernels *kernels;
    const crc_table *crc; /* or NULL */
    size_t k, slots;
    uint16_t *source; /* in the input, of each value of the rows and then of the tail */
    int8_t *input;    /* and after it a 0, and a filler's value */
    uint8_t *bits;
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
    const size_t length = d->windows.length, stream = length * TURBO_LANES;
    for (size_t slot = 0; slot < d->slots; slot++) {
        const size_t step = slot % TURBO_LANES * length + slot % stream / TURBO_LANES;
        const size_t place = slot >= 3 * stream ? places[3 * d->k + slot - 3 * stream]
                             : step < d->k      ? places[3 * step + slot / stream]
                                                : TURBO_UNSENT;
        d->source[slot] = (uint16_t)(place == TURBO_UNSENT   ? count
                                     : place == TURBO_FILLER ? count + 1
                                                             : place);
    }
    d->input[count + 1] = -INT8_MAX;
}

turbo_decoder *turbo_decoder_create(arena *a, const turbo_code *code, const uint16_t *places,
                                    size_t count, phyfec_crc crc)
{
    size_t windows = TURBO_LANES;
    while (windows > 1 && (code->k % windows || code->k / windows < SHORTEST_WINDOW))
        windows /= 2;
    const size_t length = code->k / windows, stream = length * TURBO_LANES;
    turbo_decoder *d = ARENA_NEW(a, turbo_decoder, 1);
    int8_t *values = ARENA_NEW(a, int8_t, 3 * stream + TAIL_VALUES);
    if (!d || !values)
        return NULL;
    *d = (turbo_decoder){.windows = {.length = length,
                                     .windows = windows,
                                     .lead = windows == 1           ? 0
                                             : length < LONG_WINDOW ? LEAD
                                                                    : 2 * LEAD,
                                     .values = {values, values + stream, values + 2 * stream},
                                     .passed = ARENA_NEW(a, turbo_row, length),
                                     .beliefs = ARENA_NEW(a, turbo_row, length),
                                     .mixed = ARENA_NEW(a, turbo_row, length),
                                     .forward = ARENA_NEW(a, turbo_row, length * TURBO_STATES)},
                         .kernels = KERNEL_PICK(turbo_ops, arena_isa(a)),
                         .crc = phyfec_crc_length(crc) ? crc_create(a, crc) : NULL,
                         .k = code->k,
                         .slots = 3 * stream + TAIL_VALUES,
                         .source = ARENA_NEW(a, uint16_t, 3 * stream + TAIL_VALUES),
                         .input = ARENA_NEW(a, int8_t, count + 2),
                         .bits = ARENA_NEW(a, uint8_t, code->k)};
    memset(&d->windows.live, -1, windows * sizeof(int16_t));
    plan_interleaving(a, &d->windows, code);
    plan_syndromes(a, &d->windows, code->k, crc);
    if (!arena_ok(a))
        return NULL;
    plan_sources(d, places, count);
    return d;
}

int8_t *turbo_decoder_input(turbo_decoder *d) { return d->input; }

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

static void load(turbo_decoder *d)
{
    turbo_windows *w = &d->windows;
    gather(d->input, d->source, d->slots, w->values[0]);
    for (size_t i = 0; i < 2; i++)
        close_trellis(w->values[0] + d->slots - TAIL_VALUES + i * 2 * TURBO_TAIL,
                      w->edges[i].closing);
    d->kernels->begin(w);
}

/* Without a CRC, one round that changes nothing stops short blocks too soon. */
turbo_outcome turbo_decode(turbo_decoder *d, int iterations)
{
    turbo_round round = {.changed = true};
    load(d);
    for (int half = 0, quiet = 0; half < 2 * iterations; half++) {
        round = d->kernels->run(&d->windows, half % 2);
        quiet = round.changed ? 0 : quiet + 1;
        if (round.tied || (d->crc ? round.syndrome : quiet < 2))
            continue;
        d->kernels->decide(&d->windows, d->bits);
        if (!d->crc || !crc_update(d->crc, 0, d->bits, d->k))
            return (turbo_outcome){d->crc ? PHYFEC_OK : PHYFEC_UNCHECKED, half / 2 + 1, d->bits};
    }
    d->kernels->decide(&d->windows, d->bits);
    const phyfec_verdict verdict = round.tied && !round.changed ? PHYFEC_NO_SIGNAL
                                   : d->crc                     ? PHYFEC_CRC_FAILED
                                   : round.changed              ? PHYFEC_PARITY_FAILED
                                                                : PHYFEC_UNCHECKED;
    return (turbo_outcome){verdict, iterations, d->bits};
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "chain/block.h"

#include "chain/dematcher.h"
#include "polar/decoder.h"

#include <stdlib.h>
#include <string.h>

#define RNTI_BITS 16
#define RNTI_MASK 0xffffu
#define BATCH_FRAMES 16
#define LONGEST_BATCHED 1024

/* A message as the engine sees it: information bits in order of position. The CRC is linear, so a
 * candidate is tested where it lies, by adding up a term for each bit that is set. */
typedef struct {
    polar_code *code;
    uint32_t *bit_of; /* for each bit of the payload and the CRC; k for a frozen one */
    uint32_t *terms;  /* what each information bit adds to the CRC's mismatch */
    bool in_order;    /* bit_of changes nothing */
} layout;

struct polar_block {
    polar_block_spec spec;
    unsigned crc_bits;
    uint32_t expected, checked; /* the mismatch of a good word, and which bits of it are known */
    layout sending, receiving;
    polar_decoder *decoder;
    dematcher *dematcher;
    size_t batch;
    float *soft;
    uint8_t *bits, *codeword;
};

static bool is_left_out(const polar_block_spec *spec, const bool *left_out, size_t bit)
{
    return left_out && bit < spec->payload_bits && left_out[bit];
}

static void fill_terms(const polar_block *b, layout *l)
{
    const polar_block_spec *spec = &b->spec;
    if (!b->crc_bits)
        return;
    const uint64_t generator = UINT64_C(1) << b->crc_bits | phyfec_crc_polynomial(spec->crc);
    uint64_t term = 1;
    for (size_t bit = spec->payload_bits + b->crc_bits; bit--;) {
        l->terms[l->bit_of[bit]] = (uint32_t)term;
        const size_t steps = bit == spec->payload_bits ? 1 + spec->padding_bits : 1;
        for (size_t i = 0; i < steps; i++)
            term = term << 1 ^ (term >> (b->crc_bits - 1) ? generator : 0);
    }
}

static bool make_layout(arena *a, const polar_block *b, const bool *left_out, layout *l)
{
    const polar_block_spec *spec = &b->spec;
    const size_t count = spec->payload_bits + b->crc_bits;
    uint8_t *roles = ARENA_NEW(a, uint8_t, spec->n);
    uint32_t *before = ARENA_NEW(a, uint32_t, spec->n + 1);
    l->bit_of = ARENA_NEW(a, uint32_t, count);
    l->terms = ARENA_NEW(a, uint32_t, count + 1);
    if (!arena_ok(a))
        return false;
    for (size_t i = 0; i < count; i++)
        roles[spec->positions[i]] =
            is_left_out(spec, left_out, i) ? POLAR_FROZEN : POLAR_INFORMATION;
    for (size_t i = 0; i < spec->parity_count; i++)
        roles[spec->parity_positions[i]] = POLAR_PARITY;
    for (size_t i = 0; i < spec->n; i++)
        before[i + 1] = before[i] + (roles[i] == POLAR_INFORMATION);
    l->in_order = before[spec->n] == count;
    for (size_t i = 0; i < count; i++) {
        l->bit_of[i] = before[is_left_out(spec, left_out, i) ? spec->n : spec->positions[i]];
        l->in_order &= l->bit_of[i] == i;
    }
    fill_terms(b, l);
    l->code = polar_code_create(a, spec->n, roles);
    return l->code;
}

/* The CRC that the payload should have, XOR the one that it has. */
static uint32_t mismatch(const layout *l, const uint8_t *bits)
{
    uint32_t sum = 0;
    for (size_t i = 0, k = l->code->k; i < k; i++)
        sum ^= l->terms[i] & -(uint32_t)bits[i];
    return sum;
}

static bool passes_crc(void *block, size_t segment, const uint8_t *bits)
{
    const polar_block *b = block;
    (void)segment;
    return !((mismatch(&b->receiving, bits) ^ b->expected) & b->checked);
}

static void make_decoder(arena *a, polar_block *b)
{
    const polar_block_spec *spec = &b->spec;
    const unsigned unknown_bits = spec->rnti_kind == RNTI_ANY ? RNTI_BITS : 0;
    polar_options options = {.segments = {{0, b->crc_bits - unknown_bits, spec->receiver.list}},
                             .test = passes_crc,
                             .context = b,
                             .batches = spec->map && spec->n <= LONGEST_BATCHED};
    b->checked = unknown_bits ? ~RNTI_MASK : ~0u;
    b->batch = options.batches ? BATCH_FRAMES : 1;
    if (spec->map) {
        options.shortened = spec->map->zeros;
        options.shortened_count = spec->map->zero_count;
        b->dematcher = dematcher_create(a, spec->map);
        b->soft = ARENA_NEW(a, float, b->batch * spec->n);
    }
    b->decoder = polar_decoder_create(a, b->receiving.code, &options);
}

polar_block *polar_block_create(arena *a, const polar_block_spec *spec)
{
    polar_block *b = arena_ok(a) ? ARENA_NEW(a, polar_block, 1) : NULL;
    if (!b)
        return NULL;
    b->spec = *spec;
    b->crc_bits = phyfec_crc_length(spec->crc);
    b->expected = spec->crc_offset ^ spec->rnti;
    if (!make_layout(a, b, NULL, &b->sending))
        return NULL;
    b->receiving = b->sending;
    if (spec->taken_as_zero && !make_layout(a, b, spec->taken_as_zero, &b->receiving))
        return NULL;
    make_decoder(a, b);
    b->bits = ARENA_NEW(a, uint8_t, b->batch * b->sending.code->k);
    b->codeword = ARENA_NEW(a, uint8_t, spec->n);
    return arena_ok(a) ? b : NULL;
}

void polar_block_encode(polar_block *b, const uint8_t *payload, uint8_t *sent)
{
    const layout l = b->sending;
    const size_t count = b->spec.payload_bits;
    uint8_t *bits = memset(b->bits, 0, l.code->k);
    if (l.in_order)
        memcpy(bits, payload, count);
    for (size_t i = 0; !l.in_order && i < count; i++)
        bits[l.bit_of[i]] = payload[i];
    uint32_t crc = mismatch(&l, bits) ^ b->expected;
    for (size_t i = l.code->k; i-- > count; crc >>= 1)
        bits[l.bit_of[i]] = crc & 1;
    polar_encode(l.code, bits, NULL, b->spec.map ? b->codeword : sent);
    if (b->spec.map)
        rate_map_select(b->spec.map, b->codeword, sent);
}

static void read_payload(const layout *l, const uint8_t *restrict bits, size_t count,
                         uint8_t *restrict payload)
{
    const uint32_t *bit_of = l->bit_of, k = (uint32_t)l->code->k;
    if (l->in_order)
        memcpy(payload, bits, count);
    else
        for (size_t i = 0; i < count; i++)
            payload[i] = bit_of[i] < k ? bits[bit_of[i]] : 0;
}

static void finish_result(const polar_block *b, const uint8_t *bits, float agreement,
                          phyfec_result *result)
{
    const polar_block_spec *spec = &b->spec;
    result->reliability *= agreement;
    if (spec->rnti_kind != RNTI_NONE && result->verdict != PHYFEC_NO_SIGNAL)
        result->rnti = (int32_t)((mismatch(&b->receiving, bits) ^ spec->crc_offset) & RNTI_MASK);
    if (spec->rnti_kind == RNTI_ANY && result->verdict == PHYFEC_OK)
        result->verdict = PHYFEC_UNCHECKED;
    polar_doubt_poor_fit(result, spec->receiver.min_reliability);
}

size_t polar_block_decode(polar_block *b, phyfec_soft received, size_t count, uint8_t *payload,
                          phyfec_result *results)
{
    const polar_block_spec *spec = &b->spec;
    const size_t k = b->receiving.code->k;
    const phyfec_soft soft = spec->map ? phyfec_soft_float32(b->soft) : received;
    float agreement[BATCH_FRAMES] = {1};
    count = size_min(count, b->batch);
    for (size_t i = 0; spec->map && i < count; i++)
        agreement[i] =
            dematcher_run(b->dematcher, phyfec_soft_skip(received, i * spec->map->sent_bits),
                          b->soft + i * spec->n);
    for (size_t i = polar_decode_batch(b->decoder, soft, count, k, b->bits, results); i < count;
         i++)
        polar_decode(b->decoder, phyfec_soft_skip(soft, i * spec->n), NULL, b->bits + i * k,
                     &results[i]);
    for (size_t i = 0; i < count; i++) {
        read_payload(&b->receiving, b->bits + i * k, spec->payload_bits,
                     payload + i * spec->payload_bits);
        finish_result(b, b->bits + i * k, agreement[i], &results[i]);
    }
    return count;
}

static int rising(const void *first, const void *second)
{
    const uint32_t x = *(const uint32_t *)first, y = *(const uint32_t *)second;
    return (x > y) - (x < y);
}

uint32_t *polar_deal_positions(arena *a, const uint32_t *ranked, size_t k, const bool *weak,
                               size_t weak_count)
{
    uint32_t *sorted = ARENA_NEW(a, uint32_t, k), *positions = ARENA_NEW(a, uint32_t, k);
    if (!ranked || !sorted || !positions)
        return NULL;
    memcpy(sorted, ranked, k * sizeof *sorted);
    qsort(sorted, k - weak_count, sizeof *sorted, rising);
    for (size_t i = 0, strong = 0, next_weak = k - weak_count; i < k; i++)
        positions[i] = sorted[next_weak < k && weak[i] ? next_weak++ : strong++];
    return positions;
}

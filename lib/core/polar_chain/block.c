/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "polar_chain/block.h"

#include "base/bits.h"
#include "base/dematcher.h"
#include "base/soft.h"

#include <string.h>

#define RNTI_BITS 16
#define RNTI_MASK 0xffffu
#define BATCH_FRAMES 32
#define LONGEST_BATCHED 1024 /* with a rate map */
#define RUN 512              /* bits gathered at a time: on the stack, as threads test at once */

/* The messages as the engine sees them: information bits in order of position. */
typedef struct {
    polar_code *code;
    uint32_t *bit_of; /* for each bit of the payloads and CRCs; k for a frozen one */
    bool in_order;    /* bit_of changes nothing */
} layout;

typedef struct {
    size_t payload_bits, first_payload_bit, first_bit;
    const crc_table *crc;
} segment;

struct polar_block {
    polar_block_spec spec;
    segment segments[PHYFEC_MAX_SEGMENTS];
    size_t payload_bits, k;
    uint32_t expected, checked; /* the mismatch of a good word, and which bits of it are known */
    layout sending, receiving;
    polar_decoder *decoder;
    dematcher *dematcher;
    size_t batch;
    float *soft;
    uint8_t *bits, *codeword;

    const phyfec_segment_listener *listener;
    uint64_t id;
    uint8_t *payload; /* of the frame in hand */
};

static bool same_crc(crc_spec a, crc_spec b)
{
    return a.length == b.length && a.polynomial == b.polynomial && a.fletcher == b.fletcher;
}

static void make_segments(arena *a, polar_block *b)
{
    for (size_t i = 0; i < b->spec.message_count; i++) {
        const polar_message *m = &b->spec.messages[i];
        const bool shared = i && same_crc(m->crc, m[-1].crc);
        b->segments[i] = (segment){m->payload_bits, b->payload_bits, b->k,
                                   shared ? b->segments[i - 1].crc : crc_create_custom(a, m->crc)};
        b->payload_bits += m->payload_bits;
        b->k += m->payload_bits + m->crc.length;
    }
}

static bool make_layout(arena *a, const polar_block *b, const bool *left_out, layout *l)
{
    const polar_block_spec *spec = &b->spec;
    uint8_t *roles = ARENA_NEW(a, uint8_t, spec->n);
    uint32_t *before = ARENA_NEW(a, uint32_t, spec->n + 1);
    l->bit_of = ARENA_NEW(a, uint32_t, b->k);
    if (!arena_ok(a))
        return false;
    for (size_t i = 0; i < b->k; i++)
        if (!(left_out && i < b->payload_bits && left_out[i]))
            roles[spec->positions[i]] = POLAR_INFORMATION;
    for (size_t i = 0; i < spec->parity_count; i++)
        roles[spec->parity_positions[i]] = POLAR_PARITY;
    for (size_t i = 0; i < spec->n; i++)
        before[i + 1] = before[i] + (roles[i] == POLAR_INFORMATION);
    l->in_order = before[spec->n] == b->k;
    for (size_t i = 0; i < b->k; i++) {
        const size_t position = spec->positions[i];
        l->bit_of[i] = before[roles[position] == POLAR_INFORMATION ? position : spec->n];
        l->in_order &= l->bit_of[i] == i;
    }
    l->code = polar_code_create(a, spec->n, roles);
    if (l->code)
        l->code->transposed = spec->transposed;
    return l->code;
}

/* `count` bits of the messages from `first` on, out of the information bits. */
static void read_bits(const layout *l, const uint8_t *restrict bits, size_t first, size_t count,
                      uint8_t *restrict out)
{
    const uint32_t *bit_of = l->bit_of + first, k = (uint32_t)l->code->k;
    if (l->in_order)
        memcpy(out, bits + first, count);
    else
        for (size_t i = 0; i < count; i++)
            out[i] = bit_of[i] < k ? bits[bit_of[i]] : 0;
}

static uint32_t add_padding(const polar_block *b, const segment *part, uint32_t crc)
{
    static const uint8_t zeros[POLAR_MOST_PADDING];
    return b->spec.padding_bits ? crc_update(part->crc, crc, zeros, b->spec.padding_bits) : crc;
}

/* The CRC that a segment's payload should have, XOR the one that it has. */
static uint32_t mismatch(const polar_block *b, const segment *part, const uint8_t *bits)
{
    const layout *l = &b->receiving;
    if (l->in_order && !b->spec.padding_bits)
        return crc_mismatch(part->crc, bits + part->first_bit, part->payload_bits);
    uint8_t run[RUN];
    uint32_t crc = 0;
    for (size_t done = 0; done < part->payload_bits; done += RUN) {
        const size_t count = size_min(part->payload_bits - done, RUN);
        read_bits(l, bits, part->first_bit + done, count, run);
        crc = crc_update(part->crc, crc, run, count);
    }
    const size_t length = crc_length(part->crc);
    read_bits(l, bits, part->first_bit + part->payload_bits, length, run);
    return add_padding(b, part, crc) ^ (uint32_t)bits_read(run, length);
}

static bool passes_crc(void *block, size_t index, const uint8_t *bits)
{
    const polar_block *b = block;
    const segment *part = &b->segments[index];
    return !((mismatch(b, part, bits - part->first_bit) ^ b->expected) & b->checked);
}

static void hand_out(void *block, size_t index, phyfec_verdict verdict, const uint8_t *bits)
{
    const polar_block *b = block;
    if (!b->listener)
        return;
    const segment *part = &b->segments[index];
    uint8_t *payload = b->payload + part->first_payload_bit;
    read_bits(&b->receiving, bits - part->first_bit, part->first_bit, part->payload_bits, payload);
    b->listener->settled(b->listener->user, b->id, index, verdict, payload, part->payload_bits);
}

/* Where the payload is the first of the information bits, a batch goes straight to the caller. */
static bool decodes_in_place(const polar_block *b)
{
    return !b->spec.map && b->receiving.in_order && b->spec.rnti_kind == RNTI_NONE;
}

static void make_decoder(arena *a, polar_block *b)
{
    const polar_block_spec *spec = &b->spec;
    const unsigned unknown_bits = spec->rnti_kind == RNTI_ANY ? RNTI_BITS : 0;
    const bool lone = spec->message_count == 1;
    const bool batches = lone && (!spec->map || spec->n <= LONGEST_BATCHED);
    polar_options options = {.segment_count = spec->message_count,
                             .test = passes_crc,
                             .settled = lone ? NULL : hand_out,
                             .context = b,
                             .schedule = spec->receiver.schedule,
                             .batch = !batches              ? 0
                                      : decodes_in_place(b) ? SIZE_MAX
                                                            : BATCH_FRAMES};
    for (size_t i = 0; i < spec->message_count; i++) {
        const polar_message *m = &spec->messages[i];
        options.segments[i] =
            (polar_segment){lone ? 0 : m->payload_bits + m->crc.length,
                            m->crc.length - unknown_bits, m->list ? m->list : spec->receiver.list};
    }
    b->checked = unknown_bits ? ~RNTI_MASK : ~0u;
    b->batch = batches ? BATCH_FRAMES : 1;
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
    b->spec.message_count = size_max(spec->message_count, 1);
    b->expected = spec->crc_offset ^ spec->rnti;
    make_segments(a, b);
    if (!make_layout(a, b, NULL, &b->sending))
        return NULL;
    b->receiving = b->sending;
    if (spec->taken_as_zero && !make_layout(a, b, spec->taken_as_zero, &b->receiving))
        return NULL;
    make_decoder(a, b);
    b->bits = ARENA_NEW(a, uint8_t, b->batch * b->k);
    b->codeword = ARENA_NEW(a, uint8_t, spec->n);
    return arena_ok(a) ? b : NULL;
}

void polar_block_encode_masked(polar_block *b, const uint8_t *payload, uint32_t mask, uint8_t *sent)
{
    const layout l = b->sending;
    uint8_t *messages = l.in_order ? b->bits : b->codeword;
    for (const segment *part = b->segments; part < b->segments + b->spec.message_count; part++) {
        uint8_t *bits = messages + part->first_bit;
        memcpy(bits, payload + part->first_payload_bit, part->payload_bits);
        if (!crc_length(part->crc))
            continue;
        const uint32_t crc = crc_update(part->crc, 0, bits, part->payload_bits);
        bits_write(add_padding(b, part, crc) ^ b->expected ^ mask, crc_length(part->crc),
                   bits + part->payload_bits);
    }
    uint8_t *bits = b->bits;
    for (size_t i = 0, k = b->k; !l.in_order && i < k; i++)
        bits[l.bit_of[i]] = messages[i];
    polar_encode(l.code, bits, NULL, b->spec.map ? b->codeword : sent);
    if (b->spec.map)
        rate_map_select(b->spec.map, b->codeword, sent);
}

void polar_block_listen(polar_block *b, const phyfec_segment_listener *listener, uint64_t id)
{
    b->listener = b->spec.receiver.min_reliability > 0 ? NULL : listener;
    b->id = id;
}

static void doubt_poor_fit(const polar_block *b, phyfec_result *result)
{
    const float least = b->spec.receiver.min_reliability;
    if (least <= 0 || result->reliability >= least)
        return;
    if (phyfec_verdict_accepted(result->verdict))
        result->verdict = PHYFEC_AMBIGUOUS;
    for (size_t i = 0; b->spec.message_count > 1 && i < b->spec.message_count; i++)
        if (phyfec_verdict_accepted((phyfec_verdict)result->segment_verdict[i]))
            result->segment_verdict[i] = PHYFEC_AMBIGUOUS;
}

static void finish_frame(const polar_block *b, const uint8_t *bits, uint8_t *payload,
                         phyfec_result *result)
{
    const polar_block_spec *spec = &b->spec;
    for (const segment *part = b->segments; part < b->segments + spec->message_count; part++)
        read_bits(&b->receiving, bits, part->first_bit, part->payload_bits,
                  payload + part->first_payload_bit);
    if (spec->rnti_kind == RNTI_KNOWN && result->verdict == PHYFEC_OK)
        result->rnti = spec->rnti;
    else if (spec->rnti_kind != RNTI_NONE && result->verdict != PHYFEC_NO_SIGNAL)
        result->rnti = (int32_t)((mismatch(b, b->segments, bits) ^ spec->crc_offset) & RNTI_MASK);
    if (spec->rnti_kind == RNTI_ANY && result->verdict == PHYFEC_OK)
        result->verdict = PHYFEC_UNCHECKED;
}

static size_t decode_in_place(polar_block *b, phyfec_soft soft, size_t count, uint8_t *payload,
                              phyfec_result *results)
{
    if (!decodes_in_place(b))
        return 0;
    count = polar_decode_batch(b->decoder, soft, count, b->payload_bits, payload, results);
    for (size_t i = 0; i < count; i++)
        doubt_poor_fit(b, &results[i]);
    return count;
}

size_t polar_block_decode(polar_block *b, phyfec_soft received, size_t count, uint8_t *payload,
                          phyfec_result *results)
{
    const size_t in_place = decode_in_place(b, received, count, payload, results);
    if (in_place)
        return in_place;
    const polar_block_spec *spec = &b->spec;
    const size_t k = b->receiving.code->k;
    const phyfec_soft soft = spec->map ? soft_like(received, b->soft) : received;
    float agreement[BATCH_FRAMES];
    count = size_min(count, b->batch);
    for (size_t i = 0; i < count; i++)
        agreement[i] =
            spec->map
                ? dematcher_run(b->dematcher, phyfec_soft_skip(received, i * spec->map->sent_bits),
                                b->soft + i * spec->n)
                : 1;
    b->payload = payload;
    for (size_t i = polar_decode_batch(b->decoder, soft, count, k, b->bits, results); i < count;
         i++)
        polar_decode(b->decoder, phyfec_soft_skip(soft, i * spec->n), NULL, b->bits + i * k,
                     &results[i]);
    for (size_t i = 0; i < count; i++) {
        finish_frame(b, b->bits + i * k, payload + i * b->payload_bits, &results[i]);
        results[i].reliability *= agreement[i];
        doubt_poor_fit(b, &results[i]);
    }
    return count;
}

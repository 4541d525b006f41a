/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/packet.h"

#include "base/bits.h"
#include "base/crc.h"
#include "base/sizes.h"
#include "code/code.h"
#include "radio/buffer.h"
#include "radio/burst/layout.h"

#include <string.h>

#define CHECK_BITS 32
#define PROBE_SEED 0x7fffffU

struct packet_coder {
    arena *arena;
    phyfec_code *code;
    const phyfec_code_info *info;
    crc_table *crc;
    unsigned fingerprint;
    buffer bits; /* the header's, and then the blocks' payloads */
    buffer results, message;
};

static bool decodes(arena *a, packet_coder *coder, const uint8_t *payload, const uint8_t *coded)
{
    const phyfec_code_info *info = coder->info;
    int8_t *soft = ARENA_NEW(a, int8_t, info->coded_bits);
    uint8_t *decoded = ARENA_NEW(a, uint8_t, info->payload_bits);
    if (!soft || !decoded)
        return false;
    for (size_t i = 0; i < info->coded_bits; i++)
        soft[i] = coded[i] ? 32 : -32;
    phyfec_result result;
    phyfec_code_decode(coder->code, phyfec_soft_int8(soft), 1, decoded, &result);
    return (phyfec_verdict_accepted(result.verdict) &&
            !memcmp(payload, decoded, info->payload_bits)) ||
           arena_refuse(a,
                        "%.300s cannot carry a burst: without noise, one frame of it does not "
                        "give back every payload bit",
                        info->description);
}

/* Encodes a fixed payload; its codeword and the payload's length make the fingerprint. */
static bool probe(arena *a, packet_coder *coder, bool to_decode)
{
    const phyfec_code_info *info = coder->info;
    uint8_t *payload = ARENA_NEW(a, uint8_t, info->payload_bits);
    uint8_t *coded = ARENA_NEW(a, uint8_t, 32 + info->coded_bits);
    if (!payload || !coded)
        return false;
    memset(payload, 1, info->payload_bits);
    scramble(PROBE_SEED, payload, info->payload_bits);
    bits_write(info->payload_bits, 32, coded);
    phyfec_code_encode(coder->code, payload, 1, coded + 32, NULL);
    coder->fingerprint = crc_update(coder->crc, 0, coded, 32 + info->coded_bits) & 0xffff;
    return !to_decode || decodes(a, coder, payload, coded + 32);
}

static packet_coder *build(arena *a, const char *description, bool to_decode)
{
    packet_coder *coder = ARENA_NEW(a, packet_coder, 1);
    if (!coder)
        return NULL;
    coder->arena = a;
    coder->code = code_create_in(a, description);
    if (!coder->code)
        return NULL;
    coder->info = phyfec_code_describe(coder->code);
    coder->crc = crc_create_custom(a, BURST_CRC);
    return arena_ok(a) && buffer_adopt(a, &coder->bits) && buffer_adopt(a, &coder->results) &&
                   buffer_adopt(a, &coder->message) && probe(a, coder, to_decode)
               ? coder
               : NULL;
}

packet_coder *packet_coder_create(const char *description, bool to_decode, phyfec_error *error)
{
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, error);
    return a ? arena_finish(a, build(a, description, to_decode)) : NULL;
}

void packet_coder_destroy(packet_coder *coder)
{
    if (coder)
        arena_destroy(coder->arena);
}

unsigned packet_fingerprint(const packet_coder *coder) { return coder->fingerprint; }

static size_t blocks_for(const packet_coder *coder, size_t bytes)
{
    return ceil_div(8 * bytes + CHECK_BITS, coder->info->payload_bits);
}

size_t packet_groups(const packet_coder *coder, size_t bytes, unsigned bits_per_symbol)
{
    return ceil_div(blocks_for(coder, bytes) * coder->info->coded_bits,
                    GROUP_DATA * bits_per_symbol);
}

/* Numbers the blocks from 0, and returns room for their payloads, just after the header's bits. */
static uint8_t *begin(packet_coder *coder, const burst_header *header, size_t blocks)
{
    uint8_t *bits = buffer_reserve(&coder->bits, HEADER_BITS + blocks * coder->info->payload_bits);
    if (!bits)
        return NULL;
    header_pack(header, bits);
    phyfec_code_reset(coder->code, 0);
    return bits + HEADER_BITS;
}

bool packet_encode(packet_coder *coder, const burst_header *header, const uint8_t *message,
                   uint8_t *coded)
{
    const size_t blocks = blocks_for(coder, header->bytes);
    uint8_t *payload = begin(coder, header, blocks);
    if (!payload)
        return false;
    memset(payload, 0, blocks * coder->info->payload_bits);
    for (size_t i = 0; i < header->bytes; i++)
        bits_write(message[i], 8, payload + 8 * i);
    crc_attach(coder->crc, payload - HEADER_BITS, HEADER_BITS + 8 * header->bytes);
    memset(coded, 0, layout_capacity(header));
    phyfec_code_encode(coder->code, payload, blocks, coded, NULL);
    return true;
}

bool packet_decode(packet_coder *coder, const burst_header *header, const float *soft,
                   phyfec_burst *burst)
{
    if (packet_groups(coder, header->bytes, header->bits_per_symbol) != header->groups)
        return false;
    const size_t blocks = blocks_for(coder, header->bytes);
    uint8_t *payload = begin(coder, header, blocks);
    uint8_t *message = buffer_reserve(&coder->message, header->bytes);
    phyfec_result *results = buffer_reserve(&coder->results, blocks * sizeof *results);
    if (!payload || !message || !results)
        return false;
    phyfec_code_decode(coder->code, phyfec_soft_float32(soft), blocks, payload, results);
    for (size_t i = 0; i < header->bytes; i++)
        message[i] = (uint8_t)bits_read(payload + 8 * i, 8);

    const size_t checked = HEADER_BITS + 8 * header->bytes;
    burst->verdict =
        crc_mismatch(coder->crc, payload - HEADER_BITS, checked) ? PHYFEC_CRC_FAILED : PHYFEC_OK;
    for (size_t i = blocks; i-- > 0;)
        if (!phyfec_verdict_accepted(results[i].verdict))
            burst->verdict = results[i].verdict;
    burst->code = coder->info;
    burst->message = message;
    burst->bytes = header->bytes;
    burst->results = results;
    burst->blocks = blocks;
    return true;
}

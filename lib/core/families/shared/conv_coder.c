/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What tbcc and conv share: puncturing, and the test of an unchecked frame's sign. */
#include "conv/output_pass.h"
#include "families/shared/conv.h"
#include "keys/crc_key.h"

#include <math.h>
#include <string.h>

#define WELL_FITTED 0.95f /* a reliability that no inverted frame reaches */
#define INVERSION_LEAD 22

bool conv_read_code(arena *a, const key_values *keys, conv_settings *settings)
{
    const size_t outputs = keys_count(keys, "polys");
    if (outputs < 2 || outputs > CONV_MAX_OUTPUTS)
        return arena_refuse(a, "polys needs 2 to %d polynomials joined by +, not %zu",
                            CONV_MAX_OUTPUTS, outputs);
    settings->polynomials.count = outputs;
    for (size_t i = 0; i < outputs; i++) {
        const double taps = keys_real_at(keys, "polys", i);
        settings->polynomials.taps[i] = (unsigned)fabs(taps);
        settings->polynomials.inverted |= (unsigned)(taps < 0) << i;
    }
    settings->payload_bits = keys_size(keys, "payload");
    settings->crc = keys_crc(a, keys, 0);
    return arena_ok(a);
}

/* Otherwise inverting the payload inverts the codeword. */
static bool has_even_polynomial(const conv_polynomials *p)
{
    for (size_t i = 0; i < p->count; i++)
        if (!__builtin_parity(p->taps[i]))
            return true;
    return false;
}

static const rate_map *read_puncturing(arena *a, const char *pattern, size_t codeword_bits,
                                       size_t information_bits)
{
    const size_t period = strlen(pattern);
    if (!period || strspn(pattern, "1") == period)
        return NULL;
    rate_map *map = rate_map_create(a, codeword_bits, codeword_bits);
    if (!map)
        return NULL;
    map->sent_bits = 0;
    for (size_t i = 0; i < codeword_bits; i++)
        if (pattern[i % period] == '1')
            map->source[map->sent_bits++] = (uint32_t)i;
    if (strspn(pattern, "01") != period)
        arena_refuse(a, "puncture=%.40s is not a string of 0 and 1, such as 1110", pattern);
    else if (map->sent_bits < information_bits)
        arena_refuse(a, "puncture=%.40s leaves %zu bits, too few for the %zu of payload and CRC",
                     pattern, map->sent_bits, information_bits);
    return map;
}

conv_coder *conv_coder_create(arena *a, const conv_settings *settings, const char *puncture,
                              phyfec_code_info *info)
{
    conv_codec *codec = conv_codec_create(a, settings);
    conv_coder *code = codec ? ARENA_NEW(a, conv_coder, 1) : NULL;
    if (!code)
        return NULL;
    const conv_trellis *trellis = conv_codec_trellis(codec);
    const size_t whole = trellis->steps * trellis->outputs;
    const rate_map *map =
        read_puncturing(a, puncture, whole, settings->payload_bits + settings->crc.length);
    info->payload_bits = settings->payload_bits;
    info->coded_bits = map ? map->sent_bits : whole;
    info->figures = CONV_FIGURES;
    conv_add_details(info, codec);
    *code = (conv_coder){.codec = codec,
                         .frames = conv_codec_frames(codec),
                         .soft = WIDE_PICK(soft_ops, arena_isa(a)),
                         .payload_bits = info->payload_bits,
                         .coded_bits = info->coded_bits,
                         .batch = conv_codec_batch(codec),
                         .map = map,
                         .room = ARENA_NEW(a, uint8_t, map ? whole : 0)};
    if (!settings->crc.length && has_even_polynomial(&settings->polynomials))
        code->rival = ARENA_NEW(a, uint8_t, info->payload_bits);
    return arena_ok(a) ? code : NULL;
}

void conv_coder_encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    const conv_coder *code = state;
    (void)id;
    conv_codec_encode(code->codec, payload, 0, code->map ? code->room : coded);
    if (code->map)
        rate_map_select(code->map, code->room, coded);
}

static void read_frame(const conv_coder *code, phyfec_soft soft, conv_frame *frame)
{
    int8_t *values = frame->soft;
    frame->soft = code->map ? (int8_t *)code->room : values;
    conv_frame_read(frame, code->soft, soft, code->coded_bits);
    frame->soft = values;
    if (code->map)
        rate_map_place(code->map, (const int8_t *)code->room, values);
}

/* Rejects a frame that fits far better with the opposite sign. The less noise, the less lead it
 * takes. */
static void test_inversion(const conv_coder *code, const code_frame *frame)
{
    const float ours = frame->result->reliability;
    if (frame->result->verdict != PHYFEC_UNCHECKED || ours > WELL_FITTED)
        return;
    int8_t *values = code->frames->soft;
    read_frame(code, frame->soft, code->frames);
    for (size_t i = 0; i < (code->map ? code->map->codeword_bits : code->coded_bits); i++)
        values[i] = (int8_t)-values[i];
    phyfec_result rival = {0};
    conv_codec_decode(code->codec, 1, code->rival, &rival);
    const float theirs = rival.reliability;
    if ((theirs - ours) * (float)code->coded_bits <= INVERSION_LEAD * sqrtf(1.001f - theirs))
        return;
    frame->result->verdict = PHYFEC_AMBIGUOUS;
    findings_set(frame->findings, PHYFEC_FINDING_INVERTED, 1);
}

size_t conv_coder_decode_batch(void *state, const code_frame *first, size_t count)
{
    const conv_coder *code = state;
    const size_t frames = count < code->batch ? 1 : code->batch;
    for (size_t f = 0; f < frames; f++)
        read_frame(code, phyfec_soft_skip(first->soft, f * code->coded_bits), &code->frames[f]);
    conv_codec_decode(code->codec, frames, first->payload, first->result);
    for (size_t f = 0; code->rival && f < frames; f++) {
        const code_frame frame = code_frame_skip(*first, f, code->coded_bits, code->payload_bits);
        test_inversion(code, &frame);
    }
    return frames;
}

void conv_coder_decode(void *state, const code_frame *frame)
{
    conv_coder_decode_batch(state, frame, 1);
}

soft_pass *conv_coder_create_soft(arena *a, void *coder)
{
    const conv_coder *code = coder;
    const conv_trellis *trellis = conv_codec_trellis(code->codec);
    return soft_pass_through(a, code->map, conv_output_pass_create(a, trellis, trellis->outputs));
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/conv.h"
#include "keys/common_keys.h"
#include "keys/crc_key.h"

#include <math.h>

#define WELL_FITTED 0.95f /* a reliability that no inverted frame reaches */
#define INVERSION_LEAD 22

typedef struct {
    conv_codec *codec;
    conv_frame *frames;
    const soft_kernels *soft;
    size_t payload_bits, coded_bits, batch;
    uint8_t *rival; /* where only a second decoding can show an inversion; else NULL */
} tbcc;

static const phyfec_key tbcc_keys[] = {
    {"payload", "Payload (bits)", PHYFEC_KEY_INTEGER, 1, CONV_MAX_PAYLOAD, .example = "40",
     .required = true,
     .help = "With the CRC, at least as many bits as the register holds: 6 for the default code."},
    {"polys", "Polynomials (octal)", PHYFEC_KEY_OCTAL, 1, 0777, .fallback = "133+171+165",
     .list = true,
     .help = "Two to four, of constraint length 3 to 9. The top bit of the longest taps the newest "
             "input. The default is LTE's."},
    {"feedback", "Feedback (octal)", PHYFEC_KEY_OCTAL, 1, 0777,
     .help = "Makes the encoder recursive. An output whose polynomial is the same is systematic."},
    {KEY_CRC, .fallback = "none",
     .help = CRC_HELP
     "It follows the payload. Without one, frames are unchecked and a list gains nothing."},
    KEY_LIST("1"),
    {0}};

bool tbcc_read_settings(arena *a, const key_values *keys, conv_settings *settings)
{
    const size_t outputs = keys_count(keys, "polys");
    *settings = conv_receiver_settings(a, keys);
    if (outputs < 2 || outputs > CONV_MAX_OUTPUTS)
        return arena_refuse(a, "polys needs 2 to %d polynomials joined by +, not %zu",
                            CONV_MAX_OUTPUTS, outputs);
    settings->polynomials.count = outputs;
    for (size_t i = 0; i < outputs; i++)
        settings->polynomials.taps[i] = (unsigned)keys_size_at(keys, "polys", i);
    settings->payload_bits = keys_size(keys, "payload");
    settings->polynomials.feedback = (unsigned)keys_size(keys, "feedback");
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

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    conv_settings settings;
    conv_codec *codec =
        tbcc_read_settings(a, keys, &settings) ? conv_codec_create(a, &settings) : NULL;
    tbcc *code = codec ? ARENA_NEW(a, tbcc, 1) : NULL;
    if (!code)
        return NULL;
    const conv_trellis *trellis = conv_codec_trellis(codec);
    info->payload_bits = settings.payload_bits;
    info->coded_bits = trellis->steps * trellis->outputs;
    info->figures = CONV_FIGURES;
    conv_add_details(info, codec);
    *code = (tbcc){codec,
                   conv_codec_frames(codec),
                   KERNEL_PICK(soft_ops, arena_isa(a)),
                   info->payload_bits,
                   info->coded_bits,
                   conv_codec_batch(codec),
                   NULL};
    if (!settings.crc.length && has_even_polynomial(&settings.polynomials))
        code->rival = ARENA_NEW(a, uint8_t, info->payload_bits);
    return code;
}

static void encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    (void)id;
    conv_codec_encode(((tbcc *)state)->codec, payload, 0, coded);
}

/* Rejects a frame that fits far better with the opposite sign. The less noise, the less lead it
 * takes. */
static void test_inversion(const tbcc *code, const code_frame *frame)
{
    const float ours = frame->result->reliability;
    if (frame->result->verdict != PHYFEC_UNCHECKED || ours > WELL_FITTED)
        return;
    int8_t *values = code->frames->soft;
    conv_frame_read(code->frames, code->soft, frame->soft, code->coded_bits);
    for (size_t i = 0; i < code->coded_bits; i++)
        values[i] = (int8_t)-values[i];
    phyfec_result rival = {0};
    conv_codec_decode(code->codec, 1, code->rival, &rival);
    const float theirs = rival.reliability;
    if ((theirs - ours) * (float)code->coded_bits <= INVERSION_LEAD * sqrtf(1.001f - theirs))
        return;
    frame->result->verdict = PHYFEC_AMBIGUOUS;
    findings_set(frame->findings, PHYFEC_FINDING_INVERTED, 1);
}

static size_t decode_batch(void *state, const code_frame *first, size_t count)
{
    const tbcc *code = state;
    const size_t frames = count < code->batch ? 1 : code->batch;
    for (size_t f = 0; f < frames; f++)
        conv_frame_read(&code->frames[f], code->soft,
                        phyfec_soft_skip(first->soft, f * code->coded_bits), code->coded_bits);
    conv_codec_decode(code->codec, frames, first->payload, first->result);
    for (size_t f = 0; code->rival && f < frames; f++) {
        const code_frame frame = code_frame_skip(*first, f, code->coded_bits, code->payload_bits);
        test_inversion(code, &frame);
    }
    return frames;
}

static void decode(void *state, const code_frame *frame) { decode_batch(state, frame, 1); }

const code_family tbcc_family = {.about = {"tbcc",
                                           "Tail-Biting Convolutional",
                                           "A convolutional code that sends no tail, with an "
                                           "optional CRC and list Viterbi decoding. A "
                                           "step's outputs are sent together.",
                                           {tbcc_keys, conv_receiver_keys, frame_keys}},
                                 .create = create,
                                 .encode = encode,
                                 .decode = decode,
                                 .decode_batch = decode_batch};

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* No code at all: the line against which a coding gain is measured. */
#include "base/soft.h"
#include "code/family.h"
#include "keys/common_keys.h"

#include <string.h>

static const phyfec_key keys[] = {
    {"payload", "Payload bits", PHYFEC_KEY_INTEGER, 1, 1 << 24, .example = "1000", .required = true,
     .help = "Bits in a frame."},
    {0},
};

static void *create(arena *a, const key_values *values, phyfec_code_info *info)
{
    size_t *bits = ARENA_NEW(a, size_t, 1);
    if (bits)
        *bits = info->payload_bits = info->coded_bits = keys_size(values, "payload");
    return bits;
}

static void encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    (void)id;
    memcpy(coded, payload, *(const size_t *)state);
}

/* Nothing can stand in for a bit that was not received, so one is enough for no_signal. */
static void decode(void *state, const code_frame *frame)
{
    const size_t bits = *(const size_t *)state;
    const phyfec_soft soft = frame->soft;
    uint8_t *restrict payload = frame->payload;
    unsigned unknown = 0;
    for (size_t i = 0; i < bits; i++) {
        const float value = soft_at(soft, i);
        payload[i] = value > 0;
        unknown |= value == 0;
    }
    frame->result->verdict = unknown ? PHYFEC_NO_SIGNAL : PHYFEC_UNCHECKED;
}

const code_family uncoded_family = {
    .about = {"uncoded",
              "Uncoded",
              "Sends the payload as it is and decides each bit by its sign, for comparison.",
              {keys, frame_keys}},
    .create = create,
    .encode = encode,
    .decode = decode,
    .scaling = SCALE_SETTLED,
};

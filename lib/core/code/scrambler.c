/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/scrambler.h"

#include "base/bits.h"
#include "base/gold.h"

scrambler scrambler_read(arena *a, const key_values *keys, size_t frame_bits)
{
    uint8_t *sequence = keys_is(keys, "scramble", "off") ? NULL : ARENA_NEW(a, uint8_t, frame_bits);
    if (sequence)
        gold_sequence(keys_is(keys, "scramble", "on") ? 1 : (uint32_t)keys_size(keys, "scramble"),
                      frame_bits, sequence);
    return (scrambler){WIDE_PICK(soft_ops, arena_isa(a)), sequence, keys_real(keys, "llr")};
}

void scrambler_send(const scrambler *s, size_t first, size_t count, uint8_t *bits)
{
    if (s->sequence)
        bits_xor(s->sequence + first, count, bits);
}

phyfec_soft scrambler_receive(const scrambler *s, size_t first, size_t count, phyfec_soft soft,
                              void *room)
{
    if (s->llr > 0) {
        s->kernels->scale(soft, count, s->llr, room);
        soft = soft_llrs(room);
    }
    if (!s->sequence)
        return soft;
    s->kernels->flip(soft, count, s->sequence + first, room);
    return (phyfec_soft){room, soft.type};
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "lte/conv_channel.h"

#include "base/sizes.h"
#include "conv/quantise.h"
#include "lte/conv_rate_match.h"
#include "lte/repeats.h"

/* Table 5.3.1.1-1. */
static const struct {
    int ports;
    uint32_t mask;
} bch_masks[CONV_MAX_MASKS] = {{1, 0x0000}, {2, 0xffff}, {4, 0x5555}};

struct lte_channel {
    conv_codec *codec;
    const rate_map *map;
    const soft_kernels *soft;
    const repeat_kernels *repeats;
    bool broadcast;
    uint8_t *codeword;
    int8_t *received;
    int32_t *sums; /* of the repeats, in the circular buffer's order */
};

static lte_channel *create(arena *a, size_t payload_bits, size_t e, conv_settings settings)
{
    settings.payload_bits = payload_bits;
    settings.crc = PHYFEC_CRC_16;
    settings.polynomials = (conv_polynomials){LTE_CONV_STREAMS, {0133, 0171, 0165}}; /* 5.1.3.1 */
    const size_t k = payload_bits + phyfec_crc_length(settings.crc);
    lte_channel *channel = ARENA_NEW(a, lte_channel, 1);
    if (!channel)
        return NULL;
    channel->codec = conv_codec_create(a, &settings);
    channel->map = lte_conv_rate_map(a, k, e);
    channel->soft = KERNEL_PICK(soft_ops, arena_isa(a));
    channel->repeats = KERNEL_PICK(repeat_ops, arena_isa(a));
    channel->codeword = ARENA_NEW(a, uint8_t, LTE_CONV_STREAMS * k);
    channel->received = ARENA_NEW(a, int8_t, e);
    channel->sums = ARENA_NEW(a, int32_t, LTE_CONV_STREAMS * k);
    return arena_ok(a) ? channel : NULL;
}

lte_channel *lte_bch_create(arena *a, int ports, conv_settings receiver)
{
    receiver.mask_count = 0;
    for (size_t i = 0; i < COUNT_OF(bch_masks); i++)
        if (ports == LTE_UNKNOWN || ports == bch_masks[i].ports)
            receiver.masks[receiver.mask_count++] = bch_masks[i].mask;
    lte_channel *channel = create(a, LTE_BCH_PAYLOAD_BITS, LTE_BCH_SENT_BITS, receiver);
    if (channel)
        channel->broadcast = true;
    return channel;
}

lte_channel *lte_dci_create(arena *a, size_t payload_bits, size_t e, int32_t rnti,
                            conv_settings receiver)
{
    if (e < payload_bits) {
        arena_refuse(a, "e=%zu is too few bits to carry payload=%zu", e, payload_bits);
        return NULL;
    }
    receiver.mask_count = rnti != LTE_UNKNOWN;
    receiver.masks[0] = receiver.mask_count ? (uint32_t)rnti : 0;
    return create(a, payload_bits, e, receiver);
}

const conv_codec *lte_channel_codec(const lte_channel *channel) { return channel->codec; }

void lte_channel_encode(lte_channel *channel, const uint8_t *payload, uint8_t *sent)
{
    conv_codec_encode(channel->codec, payload, channel->codeword); /* 5.3.1.1-2, 5.3.3.2-3 */
    rate_map_select(channel->map, channel->codeword, sent);        /* 5.3.1.3, 5.3.3.4 */
}

/* Outliers are clipped before the repeats are added, or one would drown all its fellows. Places
 * that were not sent keep their 0. */
static void dematch(lte_channel *channel, phyfec_soft received, conv_frame *frame)
{
    const rate_map map = *channel->map;
    conv_quantise(channel->soft, received, map.sent_bits, channel->received);
    if (map.sent_bits > map.codeword_bits)
        frame->agreement = channel->repeats->combine(channel->received, map.sent_bits,
                                                     map.codeword_bits, channel->sums);
    const int8_t *values = channel->received;
    int8_t *codeword = frame->soft;
    for (size_t i = 0, count = size_min(map.sent_bits, map.codeword_bits); i < count; i++)
        codeword[map.source[i]] = values[i];
}

static int32_t ports_of(uint32_t mask)
{
    for (size_t i = 0; i < COUNT_OF(bch_masks); i++)
        if (mask == bch_masks[i].mask)
            return bch_masks[i].ports;
    return 0;
}

void lte_channel_decode(lte_channel *channel, phyfec_soft received, size_t frames, uint8_t *payload,
                        phyfec_result *results)
{
    conv_frame *inputs = conv_codec_frames(channel->codec);
    for (size_t f = 0; f < frames; f++)
        dematch(channel, phyfec_soft_skip(received, f * channel->map->sent_bits), &inputs[f]);
    conv_codec_decode(channel->codec, frames, payload, results);
    for (size_t f = 0; f < frames; f++) {
        if (!channel->broadcast)
            results[f].rnti = (int32_t)inputs[f].mask;
        else if (results[f].verdict != PHYFEC_NO_SIGNAL)
            results[f].ports = ports_of(inputs[f].mask);
    }
}

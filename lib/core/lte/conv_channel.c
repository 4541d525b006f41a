/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "lte/conv_channel.h"

#include "base/dematcher.h"
#include "base/sizes.h"
#include "lte/conv_rate_match.h"

/* Table 5.3.1.1-1. */
static const struct {
    int ports;
    uint32_t mask;
} bch_masks[CONV_MAX_MASKS] = {{1, 0x0000}, {2, 0xffff}, {4, 0x5555}};

struct lte_channel {
    conv_codec *codec;
    const rate_map *map;
    const soft_kernels *soft;
    const dematcher *dematcher;
    bool broadcast;
    uint8_t *codeword;
    float *sums;
};

static lte_channel *create(arena *a, size_t payload_bits, size_t e, conv_settings settings)
{
    settings.payload_bits = payload_bits;
    settings.crc = crc_named(PHYFEC_CRC_16);
    settings.polynomials =
        (conv_polynomials){.count = LTE_CONV_STREAMS, .taps = {0133, 0171, 0165}}; /* 5.1.3.1 */
    const size_t k = payload_bits + settings.crc.length;
    lte_channel *channel = ARENA_NEW(a, lte_channel, 1);
    if (!channel)
        return NULL;
    channel->codec = conv_codec_create(a, &settings);
    channel->map = lte_conv_rate_map(a, k, e);
    channel->soft = WIDE_PICK(soft_ops, arena_isa(a));
    channel->dematcher = dematcher_create(a, channel->map);
    channel->codeword = ARENA_NEW(a, uint8_t, LTE_CONV_STREAMS * k);
    channel->sums = ARENA_NEW(a, float, LTE_CONV_STREAMS *k);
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

void lte_channel_encode(lte_channel *channel, const uint8_t *payload, uint32_t mask, uint8_t *sent)
{
    conv_codec_encode(channel->codec, payload, mask, channel->codeword); /* 5.3.1.1-2, 5.3.3.2-3 */
    rate_map_select(channel->map, channel->codeword, sent);              /* 5.3.1.3, 5.3.3.4 */
}

static void dematch(lte_channel *channel, phyfec_soft received, conv_frame *frame)
{
    frame->agreement = dematcher_run(channel->dematcher, received, channel->sums);
    conv_frame_read(frame, channel->soft, soft_like(received, channel->sums),
                    channel->map->codeword_bits);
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

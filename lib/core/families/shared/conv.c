/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/conv.h"

#include "keys/common_keys.h"
#include "lte/conv_channel.h"

#define MAX_STARTS 256

const phyfec_key conv_receiver_keys[] = {
    {"search", "Search", PHYFEC_KEY_CHOICE, .choices = "exact|siso", .fallback = "exact",
     .receiver = true,
     .help = "exact finds the most likely words over all start states. siso starts where a "
             "soft-output decoder is surest of the state, and takes that state on trust."},
    {"starts", "Starts (siso)", PHYFEC_KEY_INTEGER, 1, MAX_STARTS, .fallback = "1",
     .receiver = true,
     .help = "How many of the surest steps search=siso starts from. Their paths share one list."},
    {"select", "Select", PHYFEC_KEY_CHOICE, .choices = "crc|best", .fallback = "crc",
     .receiver = true,
     .help = "crc takes the best path of the list that passes the CRC; best checks only the best."},
    KEY_MIN_RELIABILITY,
    {"siso", "Soft output (siso)", PHYFEC_KEY_CHOICE, .choices = CONV_METHOD_NAMES,
     .fallback = "max-log-map", .receiver = true,
     .help = "How search=siso, which this implies, and ConvSiso find each bit's reliability."},
    {0}};

conv_settings conv_receiver_settings(arena *a, const key_values *keys)
{
    const bool surest =
        keys_given(keys, "search") ? keys_is(keys, "search", "siso") : keys_given(keys, "siso");
    if (!surest && (keys_size(keys, "starts") > 1 || keys_given(keys, "siso")))
        arena_refuse(a, "%s needs search=siso", keys_given(keys, "siso") ? "siso" : "starts");
    return (conv_settings){
        .mask_count = 1,
        .list = keys_is(keys, "select", "best") ? 1 : keys_size(keys, "list"),
        .starts = surest ? keys_size(keys, "starts") : 0,
        .method = (conv_method)keys_choice(keys, "siso"),
        .min_reliability = (float)keys_real(keys, "min_reliability"),
    };
}

void conv_add_details(phyfec_code_info *info, const conv_codec *codec)
{
    const conv_trellis *trellis = conv_codec_trellis(codec);
    info_add_detail(info, "constraint_length", "%u", trellis->memory + 1);
    info_add_detail(info, "trellis_steps", "%zu", trellis->steps);
    info_add_detail(info, "codeword_bits", "%zu", trellis->steps * trellis->outputs);
    if (info->coded_bits < trellis->steps && !trellis->terminated)
        info_add_detail(info, "warning",
                        "fewer bits are sent than payload and CRC hold: 2^%zu words or more fit "
                        "any signal alike, and the list must hold them all",
                        trellis->steps - info->coded_bits);
}

void lte_family_encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    (void)id;
    lte_channel_encode(state, payload, 0, coded);
}

void lte_family_decode(void *state, const code_frame *frame)
{
    lte_channel_decode(state, frame->soft, 1, frame->payload, frame->result);
}

size_t lte_family_decode_batch(void *state, const code_frame *first, size_t count)
{
    const size_t batch = conv_codec_batch(lte_channel_codec(state));
    if (count < batch)
        return 0;
    lte_channel_decode(state, first->soft, batch, first->payload, first->result);
    return batch;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* List decoding of one frame, as nodes.h has it. */
#include "polar/fork.h"
#include "polar/nodes.h"

SIMD_INLINE size_t wide(const polar_walk *walk)
{
    return size_min(size_max(walk->width, NARROW + LANE_COUNT), POLAR_MAX_LIST);
}

NODE_DECODERS(8)
NODE_DECODERS(16)
NODE_DECODERS(32)
NODE_DECODER(wide_node, stage, wide(walk))

SIMD_INLINE node_decoder *decoder_for(unsigned stage, size_t width)
{
    const size_t index = size_min(stage, POLAR_WORD_STAGE + 1);
    return width == 8    ? decoders_of_8[index]
           : width == 16 ? decoders_of_16[index]
           : width == 32 ? decoders_of_32[index]
                         : wide_node;
}

static void decode(polar_walk *walk)
{
    const int8_t *input = walk->input;
    int16_t *top = walk->shared[walk->stages];
    for (size_t i = 0; i < (size_t)1 << walk->stages; i += LANE_COUNT)
        vi16_store(top + i, vi16_load_int8(input + i));
    walk->width = polar_width(walk->list);
    if (walk->width == 8)
        decode_at_width(walk, 8);
    else if (walk->width == 16)
        decode_at_width(walk, 16);
    else if (walk->width == 32)
        decode_at_width(walk, 32);
    else
        decode_at_width(walk, wide(walk));
}

/* One lane of rows of words, as a packed codeword. */
SIMD_INLINE void read_lane(const int16_t *lane, size_t pitch, unsigned stages, uint32_t *codeword)
{
    const uint16_t *words = (const uint16_t *)lane;
    codeword[0] = words[0];
    for (size_t i = 0; i < node_words(stages) / 2; i++)
        codeword[i] = words[2 * i * pitch] | (uint32_t)words[(2 * i + 1) * pitch] << 16;
}

static unsigned take_best(polar_walk *walk, uint32_t *codeword)
{
    const vi16 *metric = as_row(walk->metric);
    const uint16_t best = least_of_row(metric, walk->width);
    size_t v = 0;
    uint32_t found;
    while (!(found = vi8_signs((vi8)vi16_eq(metric[v], vi16_splat((int16_t)best)))))
        v++;
    const size_t lane = v * LANE_COUNT + (size_t)__builtin_ctz(found) / 2;
    walk->metric[lane] = walk->metric[walk->width == 8 ? lane + 8 : lane] = -1;
    read_lane(walk->words + lane, polar_row_length(walk->width), walk->stages, codeword);
    return best;
}

const polar_list_kernels KERNEL(polar_list) = {decode, take_best};

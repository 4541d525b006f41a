/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Short lists of several frames side by side, with the results of list_kernel.c. */
#include "polar/fork_frames.h"
#include "polar/nodes.h"
#include "simd/transpose.h"

NODE_DECODERS(ALL_PATHS)

SIMD_INLINE node_decoder *decoder_for(unsigned stage, size_t width)
{
    (void)width;
    return decoders_of_ALL_PATHS[size_min(stage, POLAR_WORD_STAGE + 1)];
}

static void read_frames(const polar_walk *walk, const int8_t *const *frames)
{
    const size_t n = (size_t)1 << walk->stages;
    int8_t *in_turn = walk->input;
    for (size_t i = 0; i < n; i += VECTOR_BYTES) {
        vi8 rows[FRAMES];
        UNROLL
        for (size_t f = 0; f < FRAMES; f++)
            rows[f] = -vi8_load(frames[f] + i);
        transpose_tiles(rows, FRAMES);
        UNROLL
        for (size_t tile = 0; tile < FRAMES * VECTOR_BYTES / TILE; tile++)
            memcpy(in_turn + i * FRAMES + tile * TILE,
                   (int8_t *)&rows[tile % FRAMES] + tile / FRAMES * TILE, TILE);
    }
    int16_t *top = walk->shared[walk->stages];
    for (size_t i = 0; i < n * FRAMES; i += LANE_COUNT)
        vi16_store(top + i, vi16_load_int8(in_turn + i));
}

static void decode(polar_walk *walk, const int8_t *const *frames)
{
    read_frames(walk, frames);
    decode_at_width(walk, ALL_PATHS);
}

const polar_lists_kernels KERNEL(polar_lists) = {FRAMES, decode};

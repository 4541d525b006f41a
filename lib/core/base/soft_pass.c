/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/soft_pass.h"

#include <string.h>

typedef struct {
    soft_pass pass, *inner;
    const rate_map *map;
    float *in, *out;
} mapped_pass;

static void run(soft_pass *pass, const float *in, float *out)
{
    const mapped_pass *m = (const mapped_pass *)pass;
    const rate_map *map = m->map;
    memset(m->in, 0, map->codeword_bits * sizeof *m->in);
    for (size_t i = 0; i < map->sent_bits; i++)
        m->in[map->source[i]] = soft_pass_clip(m->in[map->source[i]] + in[i]);
    for (size_t i = 0; i < map->zero_count; i++)
        m->in[map->zeros[i]] = -SOFT_PASS_LIMIT;
    m->inner->run(m->inner, m->in, m->out);
    for (size_t i = 0; i < map->sent_bits; i++)
        out[i] = m->out[map->source[i]];
}

soft_pass *soft_pass_through(arena *a, const rate_map *map, soft_pass *inner)
{
    if (!map || !inner)
        return inner;
    mapped_pass *m = ARENA_NEW(a, mapped_pass, 1);
    float *room = ARENA_NEW(a, float, 2 * map->codeword_bits);
    if (!m || !room)
        return NULL;
    *m = (mapped_pass){{run}, inner, map, room, room + map->codeword_bits};
    return &m->pass;
}

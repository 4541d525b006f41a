/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "conv/quantise.h"
#include "families/shared/conv.h"

#include <math.h>
#include <phyfec/conv.h>

#define UNROUNDED_LIMIT 512

struct phyfec_conv_siso {
    arena *arena;
    const conv_trellis *trellis;
    const soft_kernels *soft;
    const viterbi_kernels *viterbi;
    conv_soft_output *decoder;
    int8_t *values;
    conv_step_costs *costs;
    float *unrounded;
};

static phyfec_conv_siso *build(arena *a, const char *description)
{
    const key_values *keys = keys_parse_as(a, description, &tbcc_family.about);
    conv_settings settings;
    if (!keys || !tbcc_read_settings(a, keys, &settings))
        return NULL;
    const size_t steps = settings.payload_bits + settings.crc.length;
    const conv_trellis *trellis = conv_trellis_create(a, &settings.polynomials, steps);
    phyfec_conv_siso *siso = trellis ? ARENA_NEW(a, phyfec_conv_siso, 1) : NULL;
    if (!siso)
        return NULL;
    siso->arena = a;
    siso->trellis = trellis;
    siso->soft = WIDE_PICK(soft_ops, arena_isa(a));
    siso->viterbi = KERNEL_PICK(viterbi_ops, arena_isa(a));
    siso->decoder = conv_soft_output_create(a, trellis, settings.method, false);
    siso->values = ARENA_NEW(a, int8_t, steps * trellis->outputs);
    siso->costs = ARENA_NEW(a, conv_step_costs, steps);
    siso->unrounded = ARENA_NEW(a, float, steps * trellis->outputs);
    return siso;
}

phyfec_conv_siso *phyfec_conv_siso_create(const char *description, phyfec_error *error)
{
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, error);
    return a ? arena_finish(a, build(a, description)) : NULL;
}

size_t phyfec_conv_siso_input_bits(const phyfec_conv_siso *siso) { return siso->trellis->steps; }

size_t phyfec_conv_siso_coded_bits(const phyfec_conv_siso *siso)
{
    return siso->trellis->steps * siso->trellis->outputs;
}

void phyfec_conv_siso_decode(phyfec_conv_siso *siso, phyfec_soft soft, size_t frames, float *llrs)
{
    const size_t steps = siso->trellis->steps, count = phyfec_conv_siso_coded_bits(siso);
    for (size_t f = 0; f < frames; f++, llrs += steps) {
        const phyfec_soft frame = phyfec_soft_skip(soft, f * count);
        const double unit = conv_quantise(siso->soft, frame, count, siso->values);
        siso->viterbi->prepare(siso->trellis, siso->values, siso->costs);
        siso->soft->scale(frame, count, unit > 0 ? 1 / unit : 1, siso->unrounded);
        for (float *v = siso->unrounded; v < siso->unrounded + count; v++)
            *v = *v > UNROUNDED_LIMIT    ? UNROUNDED_LIMIT
                 : *v < -UNROUNDED_LIMIT ? -UNROUNDED_LIMIT
                                         : *v;
        const conv_soft_input in = {siso->values, siso->unrounded, siso->costs,
                                    unit > 0 ? (float)unit : INFINITY};
        conv_soft_output_run(siso->decoder, &in, llrs);
        const double scale = unit > 0 ? unit / 2 : INFINITY;
        for (size_t t = 0; t < steps; t++)
            llrs[t] = llrs[t] != 0 ? (float)(llrs[t] * scale) : 0;
    }
}

void phyfec_conv_siso_destroy(phyfec_conv_siso *siso)
{
    if (siso)
        arena_destroy(siso->arena);
}

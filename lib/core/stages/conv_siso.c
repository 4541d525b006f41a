/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "conv/quantise.h"
#include "conv/siso.h"
#include "families/shared/conv.h"

#include <math.h>
#include <phyfec/conv.h>

struct phyfec_conv_siso {
    arena *arena;
    const conv_trellis *trellis;
    const soft_kernels *soft;
    const viterbi_kernels *viterbi;
    const siso_kernels *siso;
    int8_t *values;
    conv_step_costs *costs;
    int16_t *scratch, *gaps;
};

static phyfec_conv_siso *build(arena *a, const char *description)
{
    const key_values *keys = keys_parse_as(a, description, &tbcc_family.about);
    conv_settings settings;
    if (!keys || !tbcc_read_settings(a, keys, &settings))
        return NULL;
    const size_t steps = settings.payload_bits + phyfec_crc_length(settings.crc);
    const conv_trellis *trellis = conv_trellis_create(a, &settings.polynomials, steps);
    phyfec_conv_siso *siso = trellis ? ARENA_NEW(a, phyfec_conv_siso, 1) : NULL;
    if (!siso)
        return NULL;
    siso->arena = a;
    siso->trellis = trellis;
    siso->soft = KERNEL_PICK(soft_ops, arena_isa(a));
    siso->viterbi = KERNEL_PICK(viterbi_ops, arena_isa(a));
    siso->siso = KERNEL_PICK(siso_ops, arena_isa(a));
    siso->values = ARENA_NEW(a, int8_t, steps * trellis->outputs);
    siso->costs = ARENA_NEW(a, conv_step_costs, steps);
    siso->scratch = ARENA_NEW(a, int16_t, steps * trellis->states);
    siso->gaps = ARENA_NEW(a, int16_t, steps);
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
        const double unit =
            conv_quantise(siso->soft, phyfec_soft_skip(soft, f * count), count, siso->values);
        siso->viterbi->prepare(siso->trellis, siso->values, siso->costs);
        siso->siso->decode(siso->trellis, siso->costs, siso->scratch, siso->gaps);
        const double scale = unit > 0 ? unit / 2 : INFINITY;
        for (size_t t = 0; t < steps; t++)
            llrs[t] = siso->gaps[t] ? (float)(siso->gaps[t] * scale) : 0;
    }
}

void phyfec_conv_siso_destroy(phyfec_conv_siso *siso)
{
    if (siso)
        arena_destroy(siso->arena);
}

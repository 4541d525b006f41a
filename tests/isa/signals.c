/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The kernels that no code's decoder reaches: noise, constellations, filters and soft output. Each
 * is run once on each set, and a digest of all that it gave is compared. */
#include "harness.h"
#include "mapping/constellation.h"
#include "radio/filter.h"
#include "sim/noise.h"
#include "support/channel.h"

#include <phyfec/conv.h>
#include <phyfec/soft_output.h>
#include <stdio.h>
#include <stdlib.h>

#define ROOM 8192 /* floats */

typedef struct {
    arena *arena;
    float *in, *out;
    uint8_t *bits;
    uint64_t digest;
} bench;

static const size_t counts[] = {1, 3, 8, 31, 100, 517};
#define COUNTS (sizeof counts / sizeof *counts)

static void note(bench *b, const void *data, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        b->digest = (b->digest ^ ((const uint8_t *)data)[i]) * 0x100000001b3;
}

static void note_out(bench *b, size_t count) { note(b, b->out, count * sizeof(float)); }

static void spoil(bench *b)
{
    static const float extremes[] = {NAN, INFINITY, -1e30f, 1e-40f, 0};
    for (size_t i = 0; i < ROOM; i += 37)
        b->in[i] = extremes[i % 5];
}

static void noise(bench *b)
{
    const noise_kernels *k = KERNEL_PICK(noise_ops, arena_isa(b->arena));
    noise_source source;
    noise_seed(&source, 7, 3);
    for (size_t i = 0; i < 20 * COUNTS; i++) {
        const size_t count = counts[i % COUNTS];
        k->bits(&source, count, b->bits);
        k->erase(&source, b->bits, count, 0.3, b->out);
        note_out(b, count);
        k->rayleigh(&source, count, b->in);
        k->gaussian(&source, count, b->out);
        k->add_bpsk(b->bits, i % 5 ? b->in : NULL, count, 0.9f, 0.7f, b->out);
        note_out(b, count);
        b->digest += k->distance(b->bits, b->bits + ROOM / 2, count);
    }
}

static void constellations(bench *b)
{
    static const unsigned sizes[] = {1, 2, 4, 6, 8};
    float *variances = b->in + ROOM / 2;
    for (size_t i = 0; i < ROOM / 2; i++)
        variances[i] *= variances[i];
    for (size_t i = 0; i < 5 * COUNTS; i++) {
        const unsigned bits = sizes[i / COUNTS];
        const size_t count = counts[i % COUNTS], fours = count / 4 * 4;
        const phyfec_constellation *c = constellation_create(b->arena, bits);
        const float variance = c->kernels->expect(c, b->in, count, 0.1f, b->out);
        note(b, &variance, sizeof variance);
        note_out(b, 2 * count);
        if (bits <= 6) {
            c->kernels->demap_by_axis(c, b->in, fours, variances, b->out);
            note_out(b, fours * bits);
        }
    }
    spoil(b);
    for (size_t i = 0; i < 10 * COUNTS; i++) {
        const unsigned bits = sizes[i / COUNTS / 2];
        const phyfec_constellation *c = constellation_create(b->arena, bits);
        c->kernels->demap(c, b->in, counts[i % COUNTS], variances + 1, i / COUNTS % 2, b->out);
        note_out(b, counts[i % COUNTS] * bits);
    }
}

static void filters(bench *b)
{
    const filter_kernels *k = KERNEL_PICK(filter_ops, arena_isa(b->arena));
    const pulse_filter pulse = {.length = 16, .phases = 32, .taps = b->in + ROOM / 2};
    for (size_t i = 0; i < COUNTS; i++) {
        k->resample(&pulse, (cfloat *)b->in, 8.3, 1.9997, counts[i], (cfloat *)b->out);
        note_out(b, 2 * counts[i]);
    }
    spoil(b);
    for (size_t i = 0; i < COUNTS; i++) {
        k->clean((cfloat *)b->in, counts[i], (cfloat *)b->out);
        note_out(b, 2 * counts[i]);
    }
}

static void soft_outputs(bench *b)
{
    static const char *const codes[] = {"wifi-ldpc:n=648,rate=1/2,iterations=4", "conv:payload=50",
                                        "tbcc:payload=200", "turbo:payload=40,iterations=2"};
    static const char *const sisos[] = {"tbcc:payload=200", "tbcc:payload=24,siso=log-map",
                                        "tbcc:payload=200,siso=sova"};
    spoil(b);
    for (size_t i = 0; i < sizeof codes / sizeof *codes; i++) {
        phyfec_soft_output *decoder = phyfec_soft_output_create(codes[i], NULL);
        phyfec_soft_output_decode(decoder, phyfec_soft_float32(b->in), 2, true, b->out);
        note_out(b, 2 * phyfec_soft_output_describe(decoder)->coded_bits);
        phyfec_soft_output_destroy(decoder);
    }
    for (size_t i = 0; i < sizeof sisos / sizeof *sisos; i++) {
        phyfec_conv_siso *siso = phyfec_conv_siso_create(sisos[i], NULL);
        phyfec_conv_siso_decode(siso, phyfec_soft_float32(b->in), 2, b->out);
        note_out(b, 2 * phyfec_conv_siso_input_bits(siso));
        phyfec_conv_siso_destroy(siso);
    }
}

static uint64_t digest_on(phyfec_isa isa, void (*run)(bench *))
{
    setenv("PHYFEC_ISA", phyfec_isa_name(isa), 1); /* for the public objects */
    arena *a = arena_create(NULL, isa, NULL);
    bench b = {a, ARENA_NEW(a, float, ROOM), ARENA_NEW(a, float, ROOM), ARENA_NEW(a, uint8_t, ROOM),
               1};
    uint64_t seed = 1;
    for (size_t i = 0; i < ROOM; i++)
        b.in[i] = (float)channel_gaussian(&seed);
    run(&b);
    arena_destroy(a);
    return b.digest;
}

bool signals_alike(phyfec_isa isa)
{
    static const struct {
        const char *name;
        void (*run)(bench *);
    } parts[] = {{"noise", noise},
                 {"constellations", constellations},
                 {"filters", filters},
                 {"soft outputs", soft_outputs}};
    bool alike = true;
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        if (digest_on(isa, parts[i].run) != digest_on(PHYFEC_ISA_GENERIC, parts[i].run)) {
            printf("FAILED on %s: %s\n", phyfec_isa_name(isa), parts[i].name);
            alike = false;
        }
    return alike;
}

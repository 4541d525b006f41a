/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/qc_program.h"
#include "simd/simd.h"

/* Copies whole vectors, so nearly one more than `count`. */
SIMD_INLINE void copy_loosely(uint8_t *to, const uint8_t *from, size_t count)
{
    vi8_store(to, vi8_load(from));
    UNROLL_BY(4)
    for (size_t i = VECTOR_BYTES; i < count; i += VECTOR_BYTES)
        vi8_store(to + i, vi8_load(from + i));
}

/* The same where `room` bytes allow it on the caller's side, else exactly. */
SIMD_INLINE void copy_within(uint8_t *to, const uint8_t *from, size_t count, size_t room)
{
    if (room >= count + VECTOR_BYTES)
        copy_loosely(to, from, count);
    else
        memcpy(to, from, count);
}

SIMD_INLINE void add_terms(const uint8_t *columns, const uint32_t *terms, size_t count, int width,
                           uint8_t *sum)
{
    vi8 sums[4] = {{0}};
    for (size_t t = 0; t < count; t++) {
        UNROLL
        for (int u = 0; u < width; u++)
            sums[u] ^= vi8_load(columns + terms[t] + u * VECTOR_BYTES);
    }
    UNROLL
    for (int u = 0; u < width; u++)
        vi8_store(sum + u * VECTOR_BYTES, sums[u]);
}

static void run(const qc_program *program, const uint8_t *information, size_t steps, size_t first,
                size_t end, uint8_t *out)
{
    const size_t z = program->z, stride = program->stride, known = program->information_columns;
    uint8_t *columns = program->columns;
    for (size_t c = 0; c < known; c++) {
        copy_within(columns + c * stride, information + c * z, z, (known - c) * z);
        copy_within(columns + c * stride + z, information + c * z, z, (known - c) * z);
    }
    const uint32_t *terms = program->terms;
    for (const qc_step *step = program->steps; step < program->steps + steps; step++) {
        uint8_t *target = columns + step->target * stride;
        size_t i = 0;
        for (; i + 2 * VECTOR_BYTES < z; i += 4 * VECTOR_BYTES)
            add_terms(columns + i, terms, step->term_count, 4, target + i);
        for (; i < z; i += VECTOR_BYTES)
            add_terms(columns + i, terms, step->term_count, 1, target + i);
        if (step->read_again)
            copy_loosely(target + z, target, z);
        terms += step->term_count;
    }
    for (size_t c = first; c < end; c++)
        copy_within(out + (c - first) * z, columns + c * stride, z, (end - c) * z);
}

SIMD_INLINE size_t up_to_last(size_t i, size_t bits)
{
    return i + VECTOR_BYTES < bits ? i : bits - VECTOR_BYTES;
}

static void merge(const uint8_t *frames, size_t count, size_t bits, uint8_t *planes)
{
    for (size_t i = 0; i < bits; i += VECTOR_BYTES) {
        const size_t at = up_to_last(i, bits);
        vu8 merged = {0};
        UNROLL
        for (int f = QC_PLANES - 1; f >= 0; f--)
            merged +=
                merged + (vu8)vi8_load(frames + ((size_t)f < count ? (size_t)f : 0) * bits + at);
        vi8_store(planes + at, (vi8)merged);
    }
}

static void split(const uint8_t *planes, size_t count, size_t bits, uint8_t *frames)
{
    for (int f = 0; f < (int)count; f++, frames += bits) {
        const size_t last = bits - VECTOR_BYTES;
        vi8_store(frames, (vi8)((vu16)vi8_load(planes) >> f) & 1);
        UNROLL_BY(4)
        for (size_t i = -(uintptr_t)frames % VECTOR_BYTES; i < last; i += VECTOR_BYTES)
            vi8_store(frames + i, (vi8)((vu16)vi8_load(planes + i) >> f) & 1);
        vi8_store(frames + last, (vi8)((vu16)vi8_load(planes + last) >> f) & 1);
    }
}

const qc_encoder_kernels KERNEL(qc_encoder_ops) = {VECTOR_BYTES, run, merge, split};

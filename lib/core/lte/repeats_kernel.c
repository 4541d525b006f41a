/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Eight places of the buffer in int32 lanes. 2^20 values of 127 fit any sum. */
#include "lte/repeats.h"
#include "simd/simd.h"

#define PLACES 8

SIMD_INLINE int32_t total(vi32 v) { return v[0] + v[1] + v[2] + v[3] + v[4] + v[5] + v[6] + v[7]; }

SIMD_INLINE vi32 before(size_t first, size_t end)
{
    return vi32_gt(vi32_splat((int32_t)(end - first)), (vi32){0, 1, 2, 3, 4, 5, 6, 7});
}

static uint64_t magnitude_of(const int8_t *values, size_t count)
{
    vu64 sum = {0};
    for (size_t i = 0; i < count; i += VECTOR_BYTES)
        sum += vi8_sumsu(vi8_abs(vi8_load(values + i)));
    return vu64_total(sum);
}

static void scale_down(const int32_t *sums, size_t period, vi32 largest, int8_t *values)
{
    int32_t peak = INT8_MAX;
    for (int lane = 0; lane < PLACES; lane++)
        peak = largest[lane] > peak ? largest[lane] : peak;
    const vf32 gain = vf32_splat((float)INT8_MAX / (float)peak);
    for (size_t i = 0; i < period; i += PLACES) {
        const vi32 wide = vf32_round(vf32_from_int(vi32_load(sums + i)) * gain);
        const vi16 narrow = vi32_pack(wide, wide);
        const vi32 bytes = (vi32)vi16_pack(narrow, narrow);
        memcpy(values + i, (int32_t[]){bytes[0], bytes[4]}, PLACES);
    }
}

static float combine(int8_t *values, size_t count, size_t period, int32_t *sums)
{
    const uint64_t received = magnitude_of(values, count);
    vi32 combined = {0}, largest = {0};
    for (size_t first = 0; first < period; first += PLACES) {
        vi32 sum = {0};
        for (size_t i = first; i < count; i += period)
            sum += vi32_load_int8(values + i);
        sum &= before(first, period);
        vi32_store(sums + first, sum);
        combined += vi32_max(sum, -sum);
        largest = vi32_max(largest, vi32_max(sum, -sum));
    }
    scale_down(sums, period, largest, values);
    return received ? (float)total(combined) / (float)received : 0;
}

const repeat_kernels KERNEL(repeat_ops) = {combine};

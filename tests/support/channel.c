/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/channel.h"

#include <malloc.h>
#include <math.h>
#include <time.h>

void channel_random_bits(uint64_t *seed, size_t count, uint8_t *bits)
{
    for (size_t i = 0; i < count; i++)
        bits[i] = random_next(seed) >> 63;
}

/* Marsaglia's polar method. */
static void gaussian_pair(uint64_t *seed, float pair[2])
{
    float x, y, radius;
    do {
        const uint64_t bits = random_next(seed);
        x = (float)(int32_t)bits * 0x1p-31f;
        y = (float)(int32_t)(bits >> 32) * 0x1p-31f;
        radius = x * x + y * y;
    } while (radius >= 1 || radius == 0);
    const float scale = sqrtf(-2 * logf(radius) / radius);
    pair[0] = x * scale;
    pair[1] = y * scale;
}

double channel_gaussian(uint64_t *seed)
{
    float pair[2];
    gaussian_pair(seed, pair);
    return pair[0];
}

void channel_awgn(uint64_t *seed, const uint8_t *bits, size_t count, double esn0_db, float *soft)
{
    const float sigma = (float)sqrt(0.5 * pow(10, -esn0_db / 10));
    float pair[2] = {0};
    for (size_t i = 0; i < count; i++) {
        if (i % 2 == 0)
            gaussian_pair(seed, pair);
        soft[i] = (float)(2 * bits[i] - 1) + sigma * pair[i % 2];
    }
}

void channel_to_int8(const float *soft, size_t count, float gain, int8_t *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = (int8_t)lrintf(fmaxf(-127, fminf(127, soft[i] * gain)));
}

double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

size_t heap_bytes(void)
{
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

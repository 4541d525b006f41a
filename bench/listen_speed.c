/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The listeners' speed on one core, and what they make of noise.
 *
 *     bench_listen_speed [KEYS]               back-to-back Wi-Fi packets of random lengths
 *     bench_listen_speed STANDARD RATE SECONDS    so much noise */
#include "base/sizes.h"
#include "support/channel.h"

#include <math.h>
#include <phyfec/listen.h>
#include <phyfec/wifi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLES = 1 << 22, PIECE = 8192, ROUNDS = 10 };

static float samples[2 * SAMPLES];

static void count(void *user, const phyfec_air_frame *frame)
{
    ((size_t *)user)[frame->accepted]++;
}

static size_t fill(const char *code, unsigned options, size_t least, size_t most, uint64_t *seed)
{
    static uint8_t payload[8000];
    phyfec_wifi_transmitter *t = phyfec_wifi_transmitter_create(code, options, NULL);
    for (size_t i = 0; i < 2 * SAMPLES; i++)
        samples[i] = (float)(0.006 * channel_gaussian(seed)); /* 29 dB down */
    for (size_t i = 0; i < sizeof payload; i++)
        payload[i] = (uint8_t)random_next(seed);
    size_t packets = 0;
    for (size_t at = 0, length = 0;; at += length, packets++) {
        const size_t bytes = least + random_below(seed, (uint32_t)(most - least + 1));
        const float *packet = phyfec_wifi_transmitter_send(t, payload, bytes, &length, NULL);
        if (at + length > SAMPLES)
            break;
        for (size_t i = 0; i < 2 * length; i++)
            samples[2 * at + i] += packet[i];
    }
    phyfec_wifi_transmitter_destroy(t);
    return packets;
}

static void wifi(const char *code, unsigned options, size_t least, size_t most)
{
    uint64_t seed = 1;
    const size_t packets = ROUNDS * fill(code, options, least, most, &seed);
    size_t heard[2] = {0, 0}, early = 0;
    phyfec_listener *l = phyfec_listener_create("wifi", 20e6, 0, count, heard, NULL);
    const double start = cpu_seconds();
    for (size_t round = 0; round < ROUNDS; round++) {
        for (size_t at = 0; at < SAMPLES; at += PIECE)
            phyfec_listener_push(l, samples + 2 * at, PIECE);
        early = round ? early : heap_bytes();
    }
    printf("%-30s %s %4zu to %4zu bytes: %5.1f Msample/s, %zu of %zu lost, %.1f MB then %.1f\n",
           code, options ? "short" : "long ", least, most,
           ROUNDS * SAMPLES / (cpu_seconds() - start) / 1e6, packets - heard[1], packets,
           (double)early / 1e6, (double)heap_bytes() / 1e6);
    phyfec_listener_destroy(l);
}

/* Each piece is a fresh mix of two places in the store, so that no search sees the same twice. */
static int noise(const char *standard, double rate, double seconds)
{
    static float piece[2 * PIECE];
    uint64_t seed = 1;
    size_t heard[2] = {0, 0};
    phyfec_error error;
    phyfec_listener *l = phyfec_listener_create(standard, rate, 2.6e9, count, heard, &error);
    if (!l)
        return puts(error.message), 2;
    for (size_t i = 0; i < 2 * SAMPLES; i++)
        samples[i] = (float)channel_gaussian(&seed);
    const double start = cpu_seconds();
    for (size_t done = 0; (double)done < seconds * rate; done += PIECE) {
        const float *a = samples + random_below(&seed, 2 * (SAMPLES - PIECE));
        const float *b = samples + random_below(&seed, 2 * (SAMPLES - PIECE));
        for (size_t i = 0; i < 2 * PIECE; i++)
            piece[i] = a[i] + b[i];
        phyfec_listener_push(l, piece, PIECE);
    }
    printf("%s, %g s of noise at %g Msample/s: %zu accepted, %zu rejected, %.0f%% of a core\n",
           standard, seconds, rate / 1e6, heard[1], heard[0],
           100 * (cpu_seconds() - start) / seconds);
    phyfec_listener_destroy(l);
    return heard[1] > 0;
}

int main(int argc, char **argv)
{
    static const char *const codes[] = {"wifi-data:mbps=6",
                                        "wifi-data:mbps=54",
                                        "wifi-data:mcs=4",
                                        "wifi-data:mcs=7",
                                        "wifi-data:mcs=0,coding=ldpc",
                                        "wifi-data:mcs=4,coding=ldpc",
                                        "wifi-data:mcs=7,coding=ldpc"};
    if (argc == 4)
        return noise(argv[1], strtod(argv[2], NULL), strtod(argv[3], NULL));
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        if (argc == 2 && !strstr(codes[i], argv[1]))
            continue;
        const unsigned options = i == 3 || i == 6 ? PHYFEC_WIFI_SHORT_GI : 0;
        wifi(codes[i], options, 1000, 1000);
        wifi(codes[i], options, 10, 1500);
        wifi(codes[i], options, 10, 10);
    }
    return 0;
}

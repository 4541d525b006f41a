/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/radio.h"

#include "base/sizes.h"
#include "radio/complex.h"
#include "support/channel.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { REACH = 10, PHASES = 512 };

static void *must(void *object, const char *otherwise)
{
    if (!object) {
        fprintf(stderr, "%s\n", otherwise);
        exit(2);
    }
    return object;
}

static void make_message(unsigned sequence, size_t bytes, uint8_t *message)
{
    uint64_t seed = sequence;
    for (size_t i = 0; i < bytes; i++)
        message[i] = (uint8_t)random_next(&seed);
}

static void count_burst(void *user, const phyfec_burst *burst)
{
    radio *r = user;
    r->last = *burst;
    r->outcomes[burst->outcome]++;
    if (burst->outcome != PHYFEC_BURST_DECODED)
        return;
    uint8_t message[PHYFEC_BURST_MAX_BYTES];
    make_message(burst->sequence, burst->bytes, message);
    if (!phyfec_verdict_accepted(burst->verdict))
        r->rejected++;
    else if (burst->bytes == r->lengths[burst->sequence] &&
             !memcmp(message, burst->message, burst->bytes))
        r->good++;
    else
        r->wrong++;
}

radio *radio_create(const char *code, const char *modulation, unsigned samples_per_symbol)
{
    phyfec_error error;
    radio *r = must(calloc(1, sizeof *r), "out of memory");
    r->samples_per_symbol = samples_per_symbol;
    r->transmitter =
        must(phyfec_burst_transmitter_create(code, modulation, samples_per_symbol, &error),
             error.message);
    r->receiver = must(phyfec_burst_receiver_create(samples_per_symbol, count_burst, r, &error),
                       error.message);
    return must(phyfec_burst_receiver_add_code(r->receiver, code, &error) ? NULL : r,
                error.message);
}

void radio_destroy(radio *r)
{
    phyfec_burst_transmitter_destroy(r->transmitter);
    phyfec_burst_receiver_destroy(r->receiver);
    free(r->samples);
    free(r);
}

static double uniform(uint64_t *seed) { return random_below(seed, 1U << 30) / (double)(1U << 30); }

/* A windowed sinc, which shares nothing with the modem's own filters. */
static cfloat interpolate(const cfloat *in, size_t count, double position)
{
    static float table[PHASES][2 * REACH];
    for (int i = table[0][REACH - 1] != 0 ? 2 * REACH * PHASES : 0; i < 2 * REACH * PHASES; i++) {
        const int phase = i / (2 * REACH), tap = i % (2 * REACH);
        const double x = PI * (tap - REACH + 1 - (double)phase / PHASES + 1e-9);
        table[phase][tap] =
            (float)(sin(x) / x * (0.42 + 0.5 * cos(x / REACH) + 0.08 * cos(2 * x / REACH)));
    }
    const double whole = floor(position);
    const float *taps = table[(int)((position - whole) * PHASES)];
    const size_t first = (size_t)((long)whole - REACH + 1); /* wraps where it is negative */
    cfloat sum = 0;
    for (size_t t = 0; t < 2 * REACH; t++)
        sum += first + t < count ? in[first + t] * taps[t] : 0;
    return sum;
}

static void add_echoes(radio *r, const cdouble *taps)
{
    const double power = cd_power(taps[0]) + cd_power(taps[1]) + cd_power(taps[2]);
    for (size_t i = r->count; power > 0 && i-- > 0;) {
        cdouble sum = 0;
        for (size_t t = 0; t < 3 && t * r->samples_per_symbol <= i; t++)
            sum += taps[t] * r->samples[i - t * r->samples_per_symbol];
        r->samples[i] = (cfloat)(sum / sqrt(power));
    }
}

static void pass_through(radio *r, const radio_channel *channel)
{
    add_echoes(r, channel->taps);
    const double rate = r->samples_per_symbol, step = 1 + 1e-6 * channel->ppm;
    const double delay = 100 * uniform(&r->seed), gain = pow(10, 4 * uniform(&r->seed) - 2);
    const double noise = PHYFEC_BURST_AMPLITUDE * sqrt(rate / 2 / pow(10, channel->esn0_db / 10));
    const size_t count = (size_t)(((double)r->count + delay) / step) + 1;
    cfloat *out = must(malloc(count * sizeof *out), "out of memory");
    double phase = uniform(&r->seed);
    for (size_t i = 0; i < count; i++) {
        phase += channel->cfo;
        if (channel->phase_noise > 0)
            phase += channel->phase_noise / (2 * PI * sqrt(rate)) * channel_gaussian(&r->seed);
        cdouble x = interpolate(r->samples, r->count, (double)i * step - delay) * cd_turn(phase);
        if (noise > 0) {
            const double real = channel_gaussian(&r->seed);
            x += noise * cd(real, channel_gaussian(&r->seed));
        }
        out[i] = (cfloat)(gain * x);
    }
    free(r->samples);
    r->samples = out;
    r->count = count;
}

void radio_transmit(radio *r, size_t bytes, const radio_channel *channel)
{
    phyfec_error error;
    uint8_t message[PHYFEC_BURST_MAX_BYTES];
    const unsigned sequence = r->sent++ & 0xffff;
    make_message(sequence, r->lengths[sequence] = bytes, message);
    must(phyfec_burst_transmitter_load(r->transmitter, message, bytes, &r->count, &error) ? NULL
                                                                                          : r,
         error.message);
    free(r->samples);
    r->samples = must(malloc(r->count * sizeof *r->samples), "out of memory");
    for (size_t done = 0; done < r->count;)
        done += phyfec_burst_transmitter_read(r->transmitter, (float *)(r->samples + done),
                                              1 + random_below(&r->seed, 5000));
    if (channel)
        pass_through(r, channel);
}

void radio_receive(radio *r, size_t count)
{
    for (size_t done = 0, piece; done < count; done += piece) {
        piece =
            size_min(count - done, 1 + random_below(&r->seed, 1U << random_below(&r->seed, 15)));
        phyfec_burst_receiver_push(r->receiver, (const float *)(r->samples + done), piece);
    }
}

size_t radio_run(radio *r, size_t bursts, size_t bytes, const radio_channel *channel)
{
    const size_t before = r->good;
    for (size_t i = 0; i < bursts; i++) {
        radio_transmit(r, bytes, channel);
        radio_receive(r, r->count);
    }
    return bursts - (r->good - before);
}

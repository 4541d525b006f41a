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
    r->swapped = phyfec_burst_describe(burst)->swapped;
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

enum { RAYS = 16 };

/* Clarke's model: rays from all sides, with a mean power of 1/2. */
typedef struct {
    cdouble ray[RAYS], turn[RAYS];
} fading_path;

static fading_path fading_begin(uint64_t *seed, double doppler)
{
    fading_path path;
    for (size_t i = 0; i < RAYS; i++) {
        path.ray[i] = cd_turn(uniform(seed)) / sqrt(2 * RAYS);
        path.turn[i] = cd_turn(doppler * cos(2 * PI * uniform(seed)));
    }
    return path;
}

static cdouble fading_next(fading_path *path)
{
    cdouble sum = 0;
    for (size_t i = 0; i < RAYS; i++)
        sum += path->ray[i] = cd_against(path->ray[i], path->turn[i]);
    return sum;
}

/* The samples at the receiver's clock, before its carrier. */
static cfloat *propagate(radio *r, const radio_channel *c, size_t *count)
{
    const double step = 1 + 1e-6 * c->ppm, delay = 100 * uniform(&r->seed);
    const double late = c->echo_delay * r->samples_per_symbol;
    fading_path first = {0}, second = {0};
    if (c->doppler > 0) {
        first = fading_begin(&r->seed, c->doppler);
        second = fading_begin(&r->seed, c->doppler);
    }
    *count = (size_t)(((double)r->count + delay) / step) + 1;
    cfloat *out = must(malloc(*count * sizeof *out), "out of memory");
    for (size_t i = 0; i < *count; i++) {
        const double at = (double)i * step - delay;
        cdouble x = interpolate(r->samples, r->count, at);
        if (c->echo > 0)
            x = (x + c->echo * interpolate(r->samples, r->count, at - late)) / hypot(1, c->echo);
        if (c->doppler > 0)
            x = x * fading_next(&first) +
                interpolate(r->samples, r->count, at - c->path_delay) * fading_next(&second);
        out[i] = (cfloat)x;
    }
    return out;
}

static cdouble convert(const radio_channel *c, cdouble x)
{
    const double top = c->clip > 0 ? c->clip * PHYFEC_BURST_AMPLITUDE : INFINITY;
    x += c->received_image * conj(x) + c->dc * PHYFEC_BURST_AMPLITUDE * cd(0.6, 0.8);
    x = cd(fmax(-top, fmin(creal(x), top)), fmax(-top, fmin(cimag(x), top)));
    return c->swapped ? cd(cimag(x), creal(x)) : x;
}

static void pass_through(radio *r, const radio_channel *c)
{
    for (size_t i = 0; i < r->count; i++)
        r->samples[i] += (cfloat)cd_against(c->sent_image, r->samples[i]);
    add_echoes(r, c->taps);
    size_t count;
    cfloat *out = propagate(r, c, &count);
    const double rate = r->samples_per_symbol;
    const double noise = PHYFEC_BURST_AMPLITUDE * sqrt(rate / 2 / pow(10, c->esn0_db / 10));
    cdouble gain = c->same_gain ? 1 : pow(10, 4 * uniform(&r->seed) - 2);
    double phase = uniform(&r->seed);
    const double tone = c->cfo + (uniform(&r->seed) - 0.5) / rate;
    const size_t step = count - (size_t)(0.7 * uniform(&r->seed) * (double)count);
    for (size_t i = 0; i < count; i++) {
        phase += c->cfo;
        if (c->phase_noise > 0)
            phase += c->phase_noise / (2 * PI * sqrt(rate)) * channel_gaussian(&r->seed);
        cdouble x = out[i] * cd_turn(phase);
        if (c->tone > 0)
            x += c->tone * PHYFEC_BURST_AMPLITUDE * cd_turn(tone * (double)i);
        if (noise > 0) {
            const double real = channel_gaussian(&r->seed);
            x += noise * cd(real, channel_gaussian(&r->seed));
        }
        if (i == step && c->step_db != 0)
            gain *= pow(10, c->step_db / 20) * cd_turn(0.05);
        out[i] = (cfloat)(gain * convert(c, x));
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

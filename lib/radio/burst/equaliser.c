/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Bins f and f + HALF of a frame's spectrum are two looks at bin f of the symbols' spectrum. */
#include "radio/burst/equaliser.h"

#include "radio/vector.h"

#include <string.h>

enum {
    HALF = FRAME / 2,
    BAND = 172, /* bins to each side, past which the pulse has nothing */
};

struct equaliser {
    FFT_ALIGNED cfloat frame[FRAME], spectrum[FRAME], response[FRAME], weights[FRAME];
    FFT_ALIGNED cfloat work[FRAME], result[FRAME], sent[HALF];
    float gains[FRAME];
    float errors[HALF], mean_error; /* the share of each bin that is left as error */
    const fft *whole, *half;
};

equaliser *equaliser_create(arena *a)
{
    equaliser *e = ARENA_NEW(a, equaliser, 1);
    if (!e)
        return NULL;
    e->whole = fft_create(a, FRAME);
    e->half = fft_create(a, HALF);
    return e;
}

cfloat *equaliser_frame(equaliser *e) { return e->frame; }

void equaliser_load(equaliser *e) { fft_forward(e->whole, e->frame, e->spectrum); }

void equaliser_set_channel(equaliser *e, const cfloat *taps)
{
    memset(e->work, 0, sizeof e->work);
    memcpy(e->work, taps + TAPS / 2, TAPS / 2 * sizeof *taps);
    memcpy(e->work + FRAME - TAPS / 2, taps, TAPS / 2 * sizeof *taps);
    fft_forward(e->whole, e->work, e->response);
    vector_powers(e->response, FRAME, e->gains);
    memset(e->gains + BAND, 0, (FRAME - 2 * BAND + 1) * sizeof *e->gains);
    reals_add(e->gains, e->gains + HALF, HALF, e->gains);
}

double equaliser_set_noise(equaliser *e, double noise)
{
    float factors[HALF];
    const float floor = 2 * (float)noise;
    for (size_t f = 0; f < HALF; f++)
        e->errors[f] = floor / (floor + e->gains[f]);
    e->mean_error = reals_total(e->errors, HALF) / HALF;
    const float passed = fmaxf(1 - e->mean_error, 1e-4F), scale = 1 / (floor * passed * HALF);
    for (size_t f = 0; f < HALF; f++)
        factors[f] = e->errors[f] * scale;
    vector_weigh(e->response, factors, HALF, e->weights);
    vector_weigh(e->response + HALF, factors, HALF, e->weights + HALF);
    memset(e->weights + BAND, 0, (FRAME - 2 * BAND + 1) * sizeof *e->weights);
    return e->mean_error / passed;
}

const cfloat *equaliser_run(equaliser *e)
{
    vector_against(e->spectrum, e->weights, FRAME, e->work);
    vector_add(e->work, e->work + HALF, HALF, e->work);
    fft_backward(e->half, e->work, e->result);
    return e->result + FRAME_MARGIN;
}

const cfloat *equaliser_errors(equaliser *e)
{
    for (size_t f = 0; f < HALF; f++)
        e->work[f] = e->errors[f] / HALF;
    fft_backward(e->half, e->work, e->result);
    return e->result;
}

/* Leaves the symbols' spectrum in `sent`, and the samples that they would make in `result`. */
static void predict(equaliser *e, guess g)
{
    memset(e->work, 0, HALF * sizeof(cfloat));
    vector_scale(g.sent + g.first, 1.F / FRAME, PAST + g.count,
                 e->work + FRAME_MARGIN + g.first - PAST);
    fft_forward(e->half, e->work, e->sent);
    vector_times(e->response, e->sent, HALF, e->work);
    vector_times(e->response + HALF, e->sent, HALF, e->work + HALF);
    fft_backward(e->whole, e->work, e->result);
}

/* Leaves the spectrum of what the prediction does not explain in `result`. */
static cfloat explain(equaliser *e, guess g)
{
    const size_t first = 2 * (FRAME_MARGIN + g.first - CHANNEL_REACH), count = 2 * g.count;
    const cfloat *got = e->frame + first, *predicted = e->result + first;
    const float energy = g.any_gain ? vector_energy(predicted, count) : 0;
    const cfloat factor = energy > 1e-9F ? vector_correlate(got, predicted, count) / energy : 1;
    memset(e->work, 0, sizeof e->work);
    for (size_t i = 0; i < count; i++)
        e->work[first + i] = got[i] - cf_times(factor, predicted[i]);
    fft_forward(e->whole, e->work, e->result);
    return factor;
}

/* Soft decisions leave the signal's doubtful part unexplained, and they lean towards the noise,
 * most where the equaliser passes most of it. Even the right channel would therefore show an error,
 * which is its response times the spectrum of the doubt. This takes that off `work`, and returns
 * the noise that the leaning hides. */
static double allow_for_doubt(equaliser *e, guess g)
{
    float spread[HALF], hidden = 0;
    const double all = g.doubt * (double)g.count / FRAME;
    const float flat = (float)(all * (1 - g.share)),
                shaped = (float)(all * g.share) / e->mean_error;
    for (size_t f = 0; f < HALF; f++)
        spread[f] = flat + shaped * e->errors[f];
    volk_32f_x2_dot_prod_32f(&hidden, spread, e->gains, HALF);
    vector_weigh(e->response, spread, HALF, e->result);
    vector_weigh(e->response + HALF, spread, HALF, e->result + HALF);
    vector_subtract(e->work, e->result, FRAME, e->work);
    return hidden / (double)g.count;
}

void equaliser_compare(equaliser *e, guess g, comparison *out)
{
    const double count = (double)g.count;
    predict(e, g);
    out->factor = explain(e, g);
    out->trust = fmax(1 - g.share, 0.1);
    out->energy =
        count * g.doubt +
        cd_power(out->factor) * vector_energy(g.sent + g.first + PAST - CHANNEL_REACH, g.count);
    out->noise = (vector_energy(e->result, HALF / 2) +
                  vector_energy(e->result + FRAME - HALF / 2, HALF / 2)) /
                 (2 * count * HALF);
    vector_against(e->result, e->sent, HALF, e->work);
    vector_against(e->result + HALF, e->sent, HALF, e->work + HALF);
    if (g.doubt > 0)
        out->noise += allow_for_doubt(e, g);
    fft_backward(e->whole, e->work, e->result);
    const cfloat scale = conjf(out->factor) / (float)(out->energy + 1e-9);
    for (size_t t = 0; t < TAPS; t++)
        out->error[t] = cf_times(e->result[(t + FRAME - TAPS / 2) % FRAME], scale);
    /* Noise alone gives each tap an error of its own. What is beyond that is not noise. */
    const double chance = TAPS * out->noise, found = vector_energy(out->error, TAPS) * out->energy;
    if (g.count == STRETCH && found > 1.4 * chance)
        out->noise = fmax(out->noise - (found - chance) / (STRETCH - TAPS / 2.0), out->noise / 8);
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* It looks at a quarter of the samples, in glimpses. */
#include "radio/survey.h"

#include "base/sizes.h"
#include "radio/vector.h"

#include <string.h>

enum {
    FINE = 20 /* levels */,
    GLIMPSE = 256,
    STRIDE = 1024,
    BANDS = 16,
    PILED_UP = 12 /* parts of a glimpse */
};

#define LOUD 1.8 /* times the quietest glimpse, or the quietest band; noise stays below it */

typedef struct {
    uint64_t samples, glimpses, clipped, loud;
    double bands[BANDS], loud_bands[BANDS];
    float quietest, loudest;
} findings;

struct survey {
    FFT_ALIGNED cfloat glimpse[GLIMPSE], bins[GLIMPSE];
    const fft *fft;
    findings found;
};

survey *survey_create(arena *a)
{
    survey *s = ARENA_NEW(a, survey, 1);
    return s && (s->fft = fft_create(a, GLIMPSE)) ? s : NULL;
}

void survey_restart(survey *s) { s->found = (findings){0}; }

/* A coarse converter's values also pile up at the top, but it has few levels below. */
static bool is_clipped(const cfloat *samples)
{
    float sizes[2 * GLIMPSE], levels[FINE];
    for (size_t i = 0; i < 2 * GLIMPSE; i++)
        sizes[i] = fabsf(((const float *)samples)[i]);
    const float top = 0.9999F * sizes[reals_largest(sizes, 2 * GLIMPSE)];
    size_t at_top = 0, found = 0;
    for (size_t i = 0; i < 2 * GLIMPSE; i++)
        at_top += sizes[i] >= top;
    for (size_t i = 0; at_top >= PILED_UP && found < FINE && i < 2 * GLIMPSE; i++) {
        size_t k = 0;
        while (k < found && levels[k] != sizes[i])
            k++;
        levels[k] = sizes[i];
        found += k == found;
    }
    return found == FINE;
}

static void look(survey *s)
{
    findings *f = &s->found;
    float bands[BANDS], power = 0;
    fft_forward(s->fft, s->glimpse, s->bins);
    s->bins[0] = s->bins[2]; /* a radio's DC is no signal */
    for (size_t b = 0; b < BANDS; b++)
        power += bands[b] = vector_energy(s->bins + b * (GLIMPSE / BANDS), GLIMPSE / BANDS);
    f->quietest = f->glimpses++ ? fminf(f->quietest, power) : power;
    f->loudest = fmaxf(f->loudest, power);
    const bool loud = power > LOUD * f->quietest;
    f->loud += loud;
    f->clipped += is_clipped(s->glimpse);
    for (size_t b = 0; power > 0 && b < BANDS; b++) {
        f->bands[b] += bands[b] / power;
        f->loud_bands[b] += loud ? bands[b] / power : 0;
    }
}

void survey_take(survey *s, const cfloat *samples, size_t count)
{
    for (size_t piece; count; count -= piece, samples += piece) {
        const size_t at = s->found.samples % STRIDE;
        piece = size_min(count, (at < GLIMPSE ? GLIMPSE : STRIDE) - at);
        s->found.samples += piece;
        if (at < GLIMPSE)
            memcpy(s->glimpse + at, samples, piece * sizeof *samples);
        if (at + piece == GLIMPSE)
            look(s);
    }
}

/* A radio's own filter lowers the two bands at each edge, so they count only by what they gain. */
survey_report survey_read(const survey *s)
{
    const findings *f = &s->found;
    const bool bursty = f->loud > 2 && f->loudest > LOUD * LOUD * f->quietest;
    const double *bands = bursty ? f->loud_bands : f->bands;
    double least = INFINITY, most = 0;
    cdouble middle = 0;
    for (size_t b = 0; b < BANDS; b++) {
        if (b < BANDS / 2 - 2 || b >= BANDS / 2 + 2)
            least = fmin(least, bands[b]);
        most = fmax(most, bands[b]);
        middle += bands[b] * cd_turn(((double)b + 0.5) / BANDS);
    }
    return (survey_report){.samples = f->samples,
                           .silent = f->glimpses && f->loudest == 0,
                           .clipped = f->clipped > 2 && f->clipped > f->loud / 8 &&
                                      (bursty || f->clipped > f->glimpses / 8),
                           .energy = bursty || (f->glimpses > 8 && most > LOUD * least),
                           .frequency = carg(middle) / (2 * PI)};
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/recovery.h"

#include "base/sizes.h"
#include "radio/vector.h"

#include <string.h>

/* Pilots this many times noisier than the rest mean interference, not chance. */
#define DISTURBED 2.5
#define CLEAR_IMAGE 10 /* times the variance of its estimate */
#define LEAST_VARIANCE 1e-6F

bool recovery_init(arena *a, recovery *r, const burst_layout *layout)
{
    r->layout = layout;
    for (size_t i = 0; i < COUNT_OF(r->memory); i++)
        buffer_adopt(a, &r->memory[i]);
    return arena_ok(a);
}

bool recovery_reserve(recovery *r, size_t groups)
{
    groups = round_up(groups, STRETCH_GROUPS);
    r->symbols = buffer_reserve(&r->memory[0], groups * GROUP * sizeof *r->symbols);
    r->noise = buffer_reserve(&r->memory[1], groups * sizeof *r->noise);
    r->readings = buffer_reserve(&r->memory[2], groups * sizeof *r->readings);
    r->gains = buffer_reserve(&r->memory[3], groups * sizeof *r->gains);
    r->track = buffer_reserve(&r->memory[4], groups * sizeof *r->track);
    return r->symbols && r->noise && r->readings && r->gains && r->track;
}

void recovery_begin(recovery *r, const burst_format *format)
{
    r->format = format;
    r->groups = 0;
    r->image = 0;
    for (size_t i = 0; i < format->training_groups * GROUP; i++)
        r->training[i] = layout_is_pilot(format, i / GROUP, i % GROUP)
                             ? layout_pilot(format, i / GROUP, i % GROUP)
                             : 0;
}

static float variance_of(const recovery *r, size_t group)
{
    return r->noise[group] + LEAST_VARIANCE;
}

static void read_known(recovery *r, size_t group)
{
    cfloat known[GROUP];
    for (size_t i = 0; i < GROUP; i++)
        known[i] = recovery_as_sent(r, r->training[group * GROUP + i]);
    const float share = 1 / vector_energy(known, GROUP);
    r->readings[group] =
        (reading){vector_correlate(r->symbols + group * GROUP, known, GROUP) * share,
                  variance_of(r, group) * share};
}

static carrier_model smooth(recovery *r, size_t groups)
{
    const carrier_model model = carrier_choose(r->readings, groups, variance_of(r, 0), r->track);
    carrier_smooth(r->readings, groups, model, r->track, r->gains);
    return model;
}

bool recovery_read_header(recovery *r)
{
    const size_t groups = r->format->training_groups;
    cfloat weighted[MAX_TRAINING];
    for (size_t g = 0; g < groups; g++)
        read_known(r, g);
    smooth(r, groups);
    for (size_t i = 0; i < groups * GROUP; i++)
        weighted[i] = cf_times(r->symbols[i], conjf(r->gains[i / GROUP].gain));
    if (!layout_read_header(r->format, weighted, &r->header))
        return false;
    layout_training(r->layout, &r->header, r->training);
    return true;
}

/* Summed over a group of the training. */
static double known_error(const recovery *r, size_t group, cfloat gain)
{
    cfloat errors[GROUP];
    for (size_t i = 0, k = group * GROUP; i < GROUP; i++, k++)
        errors[i] = r->symbols[k] - cf_times(recovery_as_sent(r, r->training[k]), gain);
    return vector_energy(errors, GROUP);
}

double recovery_read_training(recovery *r)
{
    const size_t groups = r->format->training_groups;
    for (size_t g = 0; g < groups; g++)
        read_known(r, g);
    carrier_smooth(r->readings, groups, carrier_steady(variance_of(r, 0)), r->track, r->gains);
    return carrier_frequency(r->gains, groups) / GROUP;
}

/* The preamble is BPSK, which cannot be told from its conjugate. */
cfloat recovery_find_image(const recovery *r, const cfloat *other)
{
    cdouble sum = 0;
    double energy = 1e-9, error = 0, count = 0;
    for (size_t g = r->format->preamble_groups; g < r->format->training_groups; g++)
        for (size_t i = g * GROUP; i < (g + 1) * GROUP; i++, count++) {
            const cfloat gain = r->readings[g].gain;
            const cfloat rest = r->symbols[i] - cf_times(recovery_as_sent(r, r->training[i]), gain);
            const cfloat image = other ? other[i] : cf_times(conjf(r->training[i]), gain);
            sum += cd_against(rest, image);
            energy += cd_power(image);
            error += cd_power(rest);
        }
    const cdouble share = sum / energy * GROUP / (GROUP - 1); /* a reading takes up the rest */
    const double power = cd_power(share);
    return power > CLEAR_IMAGE * error / count / energy && power < 0.25 ? (cfloat)share : 0;
}

/* Takes the gain and the image off some symbols. */
static void level_out(const recovery *r, const cfloat *symbols, size_t count, cfloat gain,
                      cfloat *level)
{
    const cfloat correction = conjf(gain) / (float)(cd_power(gain) + 1e-6);
    for (size_t i = 0; i < count; i++)
        level[i] = cf_times(symbols[i], correction);
    if (r->image == 0)
        return;
    const float scale = 1 / (1 - (float)cd_power(r->image));
    for (size_t i = 0; i < count; i++)
        level[i] = (level[i] - cf_times(r->image, conjf(level[i]))) * scale;
}

/* For groups of one constellation; returns the decisions' summed variance. */
static double decide(const recovery *r, size_t first, size_t groups, const cfloat *level,
                     double variance, cfloat *decisions)
{
    const phyfec_constellation *c = recovery_constellation(r, first);
    const double doubt = c->kernels->expect(c, (const float *)level, groups * GROUP,
                                            (float)variance, (float *)decisions);
    for (size_t g = 0; g < groups; g++)
        decisions[g * GROUP + PILOT_SLOT] = layout_pilot(r->format, first + g, PILOT_SLOT);
    return doubt * GROUP_DATA / GROUP;
}

/* Pilots lie on the diagonal, where an image is just a factor. */
static cfloat pilot_gain(const recovery *r, size_t group)
{
    const cfloat pilot = recovery_as_sent(r, layout_pilot(r->format, group, PILOT_SLOT));
    return cf_times(r->symbols[group * GROUP + PILOT_SLOT], conjf(pilot)) / (float)cd_power(pilot);
}

/* Gives the groups their readings, and returns the noise's variance. */
static double read_pilots(recovery *r, size_t first, size_t known)
{
    const size_t from = first < STRETCH_GROUPS ? 1 : size_max(first - STRETCH_GROUPS, 1);
    double scatter = 0; /* from neighbours' differences, which a drifting phase hardly enters */
    for (size_t g = first + known; g < r->groups; g++)
        r->readings[g].gain = pilot_gain(r, g);
    for (size_t g = from; g < r->groups; g++)
        scatter += cd_power(r->readings[g].gain - r->readings[g - 1].gain);
    scatter /= 2 * (double)(r->groups - from);
    const double variance = variance_of(r, first);
    const double found = scatter > DISTURBED * variance ? scatter : variance;
    for (size_t g = first + known; g < r->groups; g++)
        r->readings[g].variance = (float)found;
    return found;
}

/* In much noise the stretch before counts too. */
static cfloat mean_gain(const recovery *r, size_t first, double variance)
{
    const size_t from = first && variance > 0.15 * cd_power(r->gains[first - 1].gain)
                            ? first - STRETCH_GROUPS
                            : first;
    cfloat sum = 0;
    for (size_t g = from; g < r->groups; g++)
        sum += r->readings[g].gain;
    return sum / (float)(r->groups - from);
}

void recovery_read_stretch(recovery *r, size_t groups, stretch *out)
{
    const size_t first = r->groups, training = r->format->training_groups;
    const size_t known = first < training ? size_min(groups, training - first) : 0;
    const size_t count = groups * GROUP, skipped = known * GROUP;
    r->groups += groups;
    for (size_t g = first; g < first + known; g++)
        read_known(r, g);
    const double variance = read_pilots(r, first, known);
    out->gain = r->gains[r->groups - 1].gain = mean_gain(r, first, variance);
    out->variance = variance / (cd_power(out->gain) + 1e-6);
    out->doubt = 0;
    level_out(r, r->symbols + first * GROUP, count, out->gain, out->level);
    if (known)
        memcpy(out->decisions, r->training + first * GROUP, skipped * sizeof(cfloat));
    if (known < groups)
        out->doubt = decide(r, first + known, groups - known, out->level + skipped, out->variance,
                            out->decisions + skipped) /
                     (double)count;
}

/* Reads each group of data again, with soft decisions standing in for pilots. */
static void read_decisions(recovery *r)
{
    for (size_t g = r->format->training_groups; g < r->groups; g++) {
        cfloat level[GROUP], decisions[GROUP];
        const reading found = r->gains[g];
        const double variance = r->readings[g].variance;
        if (found.variance > 0)
            continue;
        level_out(r, r->symbols + g * GROUP, GROUP, found.gain, level);
        const double power =
            decide(r, g, 1, level, variance / (cd_power(found.gain) + 1e-6), decisions) +
            vector_energy(decisions, GROUP);
        const cfloat ratio = vector_correlate(level, decisions, GROUP) / (float)power;
        r->readings[g] = (reading){cf_times(found.gain, ratio), (float)(variance / power)};
    }
}

/* How the errors of known symbols compare with the equaliser's figures. */
typedef struct {
    double error, power;     /* of all of them, and of their gains */
    double calm, calm_count; /* the ratios, where they are not disturbed */
} noise_tally;

static noise_tally tally_training(const recovery *r)
{
    noise_tally t = {0};
    for (size_t g = 0; g < r->format->training_groups; g++) {
        const double error = known_error(r, g, r->gains[g].gain);
        t.error += error;
        t.power += GROUP * cd_power(r->gains[g].gain);
        t.calm += error / r->noise[g];
        t.calm_count += GROUP;
    }
    return t;
}

/* The factor on the equaliser's figures for some groups, judged with their neighbours. Until it is
 * overwritten, a reading's variance holds its pilot's squared error. */
static double noise_factor(const recovery *r, size_t first, size_t end, noise_tally *t)
{
    const size_t from = size_max(first - STRETCH_GROUPS / 2, r->format->training_groups);
    const size_t to = size_min(end + STRETCH_GROUPS / 2, r->groups);
    double around = 0, own = 0;
    for (size_t g = from; g < to; g++) {
        const double ratio = r->readings[g].variance / r->noise[g];
        around += ratio / (double)size_max(to - from, 2 * STRETCH_GROUPS);
        own += g >= first && g < end ? ratio : 0;
    }
    const double usual = t->calm / t->calm_count;
    if (around > DISTURBED * usual)
        return fmax(own / (double)(end - first), usual);
    t->calm += own;
    t->calm_count += (double)(end - first);
    return usual;
}

/* Moves the groups' data down to `data`, corrected, and writes their LLRs. */
static size_t demap(recovery *r, size_t first, size_t end, double factor, cfloat *data, float *llrs)
{
    float variances[STRETCH_GROUPS * GROUP_DATA];
    size_t count = 0;
    for (size_t g = first; g < end; g++, count += GROUP_DATA) {
        const reading found = r->gains[g];
        const float variance = ((float)factor * r->noise[g] + found.variance + LEAST_VARIANCE) /
                               (float)(cd_power(found.gain) + 1e-6);
        cfloat level[GROUP];
        level_out(r, r->symbols + g * GROUP, GROUP, found.gain, level);
        memcpy(data + count, level, PILOT_SLOT * sizeof *level);
        memcpy(data + count + PILOT_SLOT, level + PILOT_SLOT + 1,
               (GROUP_DATA - PILOT_SLOT) * sizeof *level);
        for (size_t i = 0; i < GROUP_DATA; i++)
            variances[count + i] = variance;
    }
    const phyfec_constellation *c = recovery_constellation(r, first);
    phyfec_constellation_demap_each(c, (const float *)data, count, variances, llrs);
    return count * c->bits;
}

size_t recovery_finish(recovery *r, float *llrs, double *snr_db)
{
    const size_t training = r->format->training_groups;
    const carrier_model model = smooth(r, r->groups);
    if (!carrier_is_steady(model)) {
        read_decisions(r);
        carrier_smooth(r->readings, r->groups, model, r->track, r->gains);
    }
    noise_tally tally = tally_training(r);
    for (size_t g = training; g < r->groups; g++) {
        const reading found = r->gains[g];
        const double error = cd_power(pilot_gain(r, g) - found.gain);
        tally.error += r->readings[g].variance = (float)error;
        tally.power += cd_power(found.gain);
    }
    size_t written = 0;
    for (size_t g = training; g < r->groups; g += STRETCH_GROUPS) {
        const size_t end = size_min(g + STRETCH_GROUPS, r->groups);
        written += demap(r, g, end, noise_factor(r, g, end, &tally),
                         r->symbols + (g - training) * GROUP_DATA, llrs + written);
    }
    *snr_db = -10 * log10(fmin(tally.error / (tally.power + 1e-9), 1e3) + LEAST_VARIANCE);
    return written;
}

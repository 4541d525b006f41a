/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/recovery.h"

#include "base/sizes.h"

/* Pilots this many times noisier than the training mean interference, not chance. */
#define DISTURBED 2.5
#define LEAST_VARIANCE 1e-6

static void read_known(recovery *r, bool header_known)
{
    for (size_t g = 0; g < TRAINING_GROUPS; g++) {
        cdouble sum = 0;
        double count = 0;
        for (size_t slot = 0, i = g * GROUP; slot < GROUP; slot++, i++)
            if (header_known || layout_is_pilot(g, slot)) {
                sum += cd_against(r->symbols[i],
                                  header_known ? r->training[i] : layout_pilot(r->layout, g, slot));
                count++;
            }
        r->readings[g] = (reading){(cfloat)(sum / count), (float)(r->variance / count)};
    }
}

void recovery_weigh_header(recovery *r, cfloat *weighted)
{
    read_known(r, false);
    carrier_smooth(r->readings, TRAINING_GROUPS,
                   carrier_choose(r->readings, TRAINING_GROUPS, r->variance, r->track), r->track);
    for (size_t g = 0; g < TRAINING_GROUPS; g++) {
        const cfloat weight = carrier_gain(conj(r->track[g].value));
        for (size_t i = g * GROUP; i < (g + 1) * GROUP; i++)
            weighted[i] = cf_times(r->symbols[i], weight);
    }
}

double recovery_read_training(recovery *r)
{
    read_known(r, true);
    carrier_smooth(r->readings, TRAINING_GROUPS, carrier_steady(r->variance), r->track);
    return carrier_frequency(r->track, TRAINING_GROUPS) / GROUP;
}

bool recovery_wandered(recovery *r, cfloat *expected)
{
    const carrier_model model = carrier_choose(r->readings, TRAINING_GROUPS, r->variance, r->track);
    if (carrier_is_steady(model))
        return false;
    carrier_smooth(r->readings, TRAINING_GROUPS, model, r->track);
    for (size_t i = 0; i < TRAINING; i++)
        expected[i] =
            cf_times(r->training[i], carrier_gain(cd(0, cimag(r->track[i / GROUP].value))));
    return true;
}

/* Corrects `groups` by one factor and decides on them; returns the decisions' summed variance. */
static double decide(const recovery *r, size_t first, size_t groups, cfloat correction,
                     double variance, cfloat *level, cfloat *decisions)
{
    const size_t count = groups * GROUP;
    for (size_t i = 0; i < count; i++)
        level[i] = cf_times(r->symbols[first * GROUP + i], correction);
    const double doubt = r->constellation->kernels->expect(
        r->constellation, (const float *)level, count, (float)(variance * cd_power(correction)),
        (float *)decisions);
    for (size_t g = 0; g < groups; g++)
        decisions[g * GROUP + PILOT_SLOT] = layout_pilot(r->layout, first + g, PILOT_SLOT);
    return doubt * GROUP_DATA / GROUP;
}

static cfloat pilot_gain(const recovery *r, size_t group)
{
    return cf_times(r->symbols[group * GROUP + PILOT_SLOT],
                    conjf(layout_pilot(r->layout, group, PILOT_SLOT)));
}

double recovery_read_stretch(recovery *r, size_t groups, cfloat *level, cfloat *decisions)
{
    const size_t first = r->groups;
    r->groups += groups;
    cdouble mean = 0;
    double scatter = 0; /* from neighbours' differences, which a drifting phase hardly enters */
    for (size_t g = first; g < r->groups; g++) {
        r->readings[g].gain = pilot_gain(r, g);
        mean += r->readings[g].gain / (double)groups;
        scatter += cd_power(r->readings[g].gain - r->readings[g - 1].gain) / (2 * (double)groups);
    }
    const double variance = scatter > DISTURBED * r->variance ? scatter : r->variance;
    for (size_t g = first; g < r->groups; g++)
        r->readings[g].variance = (float)variance;
    const cfloat correction = (cfloat)(conj(mean) / (cd_power(mean) + 1e-4));
    return decide(r, first, groups, correction, variance, level, decisions);
}

/* Reads each group of data again, with soft decisions standing in for pilots. */
static void read_decisions(recovery *r)
{
    for (size_t g = TRAINING_GROUPS; g < r->groups; g++) {
        cfloat level[GROUP], decisions[GROUP];
        const double variance = r->readings[g].variance;
        double power =
            decide(r, g, 1, carrier_gain(-r->track[g].value), variance, level, decisions);
        cdouble sum = 0;
        for (size_t i = 0; i < GROUP; i++) {
            sum += cd_against(r->symbols[g * GROUP + i], decisions[i]);
            power += cd_power(decisions[i]);
        }
        r->readings[g] = (reading){(cfloat)(sum / power), (float)(variance / power)};
    }
}

/* Corrects a stretch, moves its data down to `data`, and returns its pilots' squared error. Each
 * symbol's entry in `scales` is the factor by which the correction scales its noise. */
static double correct_stretch(recovery *r, size_t first, size_t groups, cfloat *data, float *scales)
{
    double error = 0;
    for (size_t g = first; g < first + groups; g++) {
        const cfloat correction = carrier_gain(-r->track[g].value);
        const float scale = (float)cd_power(correction);
        error += cd_power(cf_times(pilot_gain(r, g), correction) - 1) / scale;
        for (size_t slot = 0; slot < GROUP_DATA; slot++) {
            *data++ = cf_times(r->symbols[g * GROUP + slot + (slot >= PILOT_SLOT)], correction);
            *scales++ = scale;
        }
    }
    return error;
}

static double training_error(const recovery *r)
{
    double error = 0;
    for (size_t g = 0; g < TRAINING_GROUPS; g++) {
        const cfloat gain = carrier_gain(r->track[g].value);
        for (size_t i = g * GROUP; i < (g + 1) * GROUP; i++)
            error += cd_power(r->symbols[i] - cf_times(r->training[i], gain));
    }
    return error;
}

double recovery_finish(recovery *r, float *llrs)
{
    const carrier_model model = carrier_choose(r->readings, r->groups, r->variance, r->track);
    carrier_smooth(r->readings, r->groups, model, r->track);
    if (!carrier_is_steady(model)) {
        read_decisions(r);
        carrier_smooth(r->readings, r->groups, model, r->track);
    }
    double total = training_error(r);
    double calm = total, calm_count = TRAINING; /* leaves out what is disturbed */
    for (size_t g = TRAINING_GROUPS; g < r->groups; g += STRETCH_GROUPS) {
        const size_t groups = size_min(STRETCH_GROUPS, r->groups - g);
        const size_t done = (g - TRAINING_GROUPS) * GROUP_DATA, count = groups * GROUP_DATA;
        float variances[STRETCH_GROUPS * GROUP_DATA];
        const double error = correct_stretch(r, g, groups, r->symbols + done, variances);
        const bool disturbed = error / STRETCH_GROUPS > DISTURBED * calm / calm_count;
        if (!disturbed) {
            calm += error;
            calm_count += (double)groups;
        }
        const double variance = disturbed ? error / (double)groups : calm / calm_count;
        for (size_t i = 0; i < count; i++)
            variances[i] *= (float)(variance + LEAST_VARIANCE);
        phyfec_constellation_demap_each(r->constellation, (const float *)(r->symbols + done), count,
                                        variances, llrs + done * r->constellation->bits);
        total += error;
    }
    return total / (double)(TRAINING + r->groups - TRAINING_GROUPS) + LEAST_VARIANCE;
}

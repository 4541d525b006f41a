/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/diagnosis.h"

#include <stdio.h>

#define HALF_WIDTH 0.65 /* of a burst's band, in symbol rates */

void tally_add(burst_tally *tally, const phyfec_burst *burst)
{
    const bool decoded = burst->outcome == PHYFEC_BURST_DECODED;
    tally->frequency += burst->frequency;
    if (burst->outcome == PHYFEC_BURST_HEADER_FAILED) {
        tally->headless++;
        tally->headless_snr_db += burst->snr_db;
    } else if (phyfec_burst_describe(burst)->control ||
               (decoded && phyfec_verdict_accepted(burst->verdict))) {
        tally->good++;
    } else if (decoded) {
        tally->failed++;
        tally->failed_snr_db += burst->snr_db;
    } else {
        tally->unknown++;
    }
}

/* Whether a burst at this offset would not fit in the band that is sampled, or that is kept. */
static bool out_of_range(double frequency, unsigned samples_per_symbol)
{
    return fabs(frequency) * samples_per_symbol > 1 - HALF_WIDTH;
}

void diagnose(const burst_tally *tally, survey_report air, unsigned samples_per_symbol, char *text,
              size_t size)
{
    const double headless = (double)tally->headless;
    const size_t heard = tally->failed + tally->unknown + tally->headless;
    const double offset = heard ? tally->frequency / (double)heard : air.frequency;
    if (tally->good)
        *text = 0;
    else if (tally->unknown > tally->failed)
        snprintf(text, size, "bursts arrive in a code that the receiver has not been given");
    else if (air.clipped)
        snprintf(text, size,
                 "the samples are clipping: lower the receive gain, then the transmit gain");
    else if ((heard || air.energy) && out_of_range(offset, samples_per_symbol))
        snprintf(text, size,
                 "the carrier offset is out of range: there is a signal %+.0f%% of the sample rate "
                 "from the centre, so correct the frequency or raise the rate",
                 100 * offset);
    else if (tally->failed)
        snprintf(text, size,
                 "payloads fail at an SNR of %.1f dB: raise the gain, or choose a lower rate or a "
                 "smaller constellation",
                 tally->failed_snr_db / (double)tally->failed);
    else if (tally->headless)
        snprintf(
            text, size,
            "headers fail after their preambles, at an SNR of about %.0f dB: the signal is too "
            "weak, cut short or in a collision, or the sample rates differ",
            tally->headless_snr_db / headless);
    else if (air.energy)
        snprintf(text, size,
                 "there is energy but no preamble: check that both ends have the same sample rate "
                 "and samples a symbol, and that the signal is yours");
    else
        snprintf(text, size, "no energy: %s",
                 !air.samples ? "no samples have come"
                 : air.silent
                     ? "every sample is zero"
                     : "there is only noise, so check the frequency, the antennas and the gains");
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A search makes thousands of tries, and some pass a CRC by chance. This measures what a decoded
 * word is worth. */
#ifndef PHYFEC_RADIO_PROOF_H
#define PHYFEC_RADIO_PROOF_H

#include <math.h>
#include <phyfec/code.h>

#define PROOF_MOST_BITS 1920

typedef struct {
    /* Noise fits any of the code's words as well at most once in 2^evidence tries, whatever its
     * distribution, by Hoeffding's inequality. */
    double evidence;
    double sum; /* of the soft values, each signed by the word's bit */
    double llr; /* of a difference of 1 between this and a rival's sum */
} proof;

static inline proof proof_of_word(const uint8_t *coded, const float *soft, size_t count,
                                  size_t payload_bits)
{
    double sum = 0, energy = 1e-30, known = 1e-30;
    for (size_t i = 0; i < count; i++) {
        sum += coded[i] ? soft[i] : -soft[i];
        energy += (double)soft[i] * soft[i];
        known += soft[i] != 0;
    }
    const double noise = fmax(energy - sum * sum / known, 1e-3 * energy);
    return (proof){sum * fabs(sum) / energy / (2 * log(2)) - (double)payload_bits, sum,
                   sum / noise};
}

static inline proof proof_of(phyfec_code *code, const uint8_t *payload, const float *soft)
{
    const phyfec_code_info *info = phyfec_code_describe(code);
    uint8_t coded[PROOF_MOST_BITS];
    phyfec_code_encode(code, payload, 1, coded, NULL);
    return proof_of_word(coded, soft, info->coded_bits, info->payload_bits);
}

#endif

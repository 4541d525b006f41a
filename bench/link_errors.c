/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Packet errors of the burst link, beside those of the same code and modulation on an ideal
 * channel.
 *
 *     bench_link_errors CODE MODULATION BYTES PACKETS CHANNEL ESN0_DB...
 *
 * Every CHANNEL has a carrier offset of 2% of the sample rate, a clock offset of 20 ppm, and an
 * unknown delay, gain and phase. It is one of tests/support/impairments.h, such as "flat". */
#include "base/sizes.h"
#include "support/channel.h"
#include "support/impairments.h"

#include <math.h>
#include <phyfec/constellation.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The ideal receiver knows the timing, the carrier and the noise, and needs no header. */
static size_t ideal_errors(phyfec_code *code, unsigned width, size_t bytes, size_t packets,
                           double esn0_db)
{
    const phyfec_code_info *info = phyfec_code_describe(code);
    const size_t k = info->payload_bits, count = ceil_div(info->coded_bits, width);
    const size_t blocks = ceil_div(8 * bytes + 32, k);
    const double variance = pow(10, -esn0_db / 10);
    phyfec_constellation *constellation = phyfec_constellation_create(width, NULL);
    uint8_t *bits = calloc(2 * k + count * width, 1);
    float *symbols = calloc(count * (2 + width), sizeof(float)), *llrs = symbols + 2 * count;
    uint64_t seed = 1;
    size_t errors = 0;
    for (size_t packet = 0; bits && symbols && packet < packets; packet++) {
        bool failed = false;
        for (size_t block = 0; block < blocks; block++) {
            phyfec_result result;
            channel_random_bits(&seed, k, bits);
            phyfec_code_encode(code, bits, 1, bits + 2 * k, NULL);
            phyfec_constellation_map(constellation, bits + 2 * k, count, symbols);
            for (size_t i = 0; i < 2 * count; i++)
                symbols[i] += (float)(sqrt(variance / 2) * channel_gaussian(&seed));
            phyfec_constellation_demap(constellation, symbols, count, (float)variance, llrs);
            phyfec_code_decode(code, phyfec_soft_float32(llrs), 1, bits + k, &result);
            failed |= !phyfec_verdict_accepted(result.verdict) || memcmp(bits, bits + k, k) != 0;
        }
        errors += failed;
    }
    free(bits);
    free(symbols);
    phyfec_constellation_destroy(constellation);
    return errors;
}

int main(int argc, char **argv)
{
    if (argc < 7) {
        fprintf(stderr, "usage: %s CODE MODULATION BYTES PACKETS CHANNEL ESN0_DB...\n", argv[0]);
        return 2;
    }
    const size_t bytes = size_min(strtoul(argv[3], NULL, 10), PHYFEC_BURST_MAX_BYTES);
    const size_t packets = strtoul(argv[4], NULL, 10);
    radio_channel channel = impairments[0].channel;
    for (size_t i = 0; i < COUNT_OF(impairments); i++)
        if (!strcmp(argv[5], impairments[i].name))
            channel = impairments[i].channel;
    printf("Es/N0 dB     ideal      link  no header  wrong  last SNR\n");
    for (int i = 6; i < argc; i++) {
        radio *r = radio_create(argv[1], argv[2], 2);
        phyfec_code *code = phyfec_code_create(argv[1], NULL);
        channel.esn0_db = strtod(argv[i], NULL);
        const size_t errors = radio_run(r, packets, bytes, &channel);
        const size_t ideal = ideal_errors(code, phyfec_modulation_bits(argv[2], NULL), bytes,
                                          packets, channel.esn0_db);
        printf("%8.2f  %8.4f  %8.4f  %9.4f  %5zu  %8.2f\n", channel.esn0_db,
               (double)ideal / (double)packets, (double)errors / (double)packets,
               1 - (double)r->outcomes[PHYFEC_BURST_DECODED] / (double)packets, r->wrong,
               r->last.snr_db);
        phyfec_code_destroy(code);
        radio_destroy(r);
    }
    return 0;
}

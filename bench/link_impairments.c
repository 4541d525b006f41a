/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The share of 1500-byte packets that arrive through each impairment of the tests.
 *
 *     bench_link_impairments [PACKETS [FORMAT [DB_LESS [NAME]]]] */
#include "base/sizes.h"
#include "support/impairments.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    const size_t packets = argc > 1 ? strtoul(argv[1], NULL, 10) : 400;
    const unsigned format = argc > 2 ? (unsigned)strtoul(argv[2], NULL, 10) : 2;
    const double less = argc > 3 ? strtod(argv[3], NULL) : 0;
    printf("%-18s  QPSK: dB  arrive  no header  64-QAM: dB  arrive  no header\n", "");
    for (const impairment *i = impairments; i < impairments + COUNT_OF(impairments); i++) {
        if (argc > 4 && !strstr(i->name, argv[4]))
            continue;
        printf("%-18s", i->name);
        for (size_t dense = 0; dense < 2; dense++) {
            radio *r = radio_create(RADIO_DEFAULT_CODE, dense ? "64qam" : "qpsk", 2);
            phyfec_burst_transmitter_set_format(r->transmitter, format, NULL);
            radio_channel channel = i->channel;
            channel.esn0_db = i->esn0_db[dense] - less;
            const size_t lost = radio_run(r, packets, 1500, &channel);
            printf("  %8.1f  %6.3f  %9zu%s", channel.esn0_db, 1 - (double)lost / (double)packets,
                   packets - r->outcomes[PHYFEC_BURST_DECODED], r->wrong ? " WRONG" : "  ");
            radio_destroy(r);
        }
        printf("\n");
    }
    return 0;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A burst transmitter and receiver with a simulated channel between them. */
#ifndef PHYFEC_TESTS_RADIO_H
#define PHYFEC_TESTS_RADIO_H

#include <complex.h>
#include <phyfec/burst.h>

#define RADIO_DEFAULT_CODE "wifi-ldpc:n=1944,rate=1/2"

/* Each burst also gets a delay, a gain within 40 dB of 1 and a phase, all at random. */
typedef struct {
    double esn0_db; /* of a symbol as received; INFINITY for no noise */
    double cfo;     /* cycles a sample */
    double ppm;
    double phase_noise;     /* radians that the phase wanders in a symbol */
    double complex taps[3]; /* a symbol apart; all 0 for a flat channel */

    double echo, echo_delay;    /* one more; in symbols */
    double doppler, path_delay; /* two Rayleigh paths, in cycles a sample and samples apart */
    double step_db;             /* in the gain, with a turn of the phase, somewhere in the data */
    double complex sent_image, received_image; /* IQ imbalance: the conjugate's share */
    double dc, tone; /* amplitudes over the signal's; the tone is anywhere in band */
    double clip;     /* of each part, over the signal's amplitude */
    bool swapped, same_gain;
} radio_channel;

typedef struct {
    phyfec_burst_transmitter *transmitter;
    phyfec_burst_receiver *receiver;
    unsigned samples_per_symbol;
    uint64_t seed;
    size_t sent, lengths[65536]; /* by sequence number */
    float complex *samples;      /* of the latest burst */
    size_t count;

    size_t good, wrong; /* of those accepted */
    size_t rejected, outcomes[4];
    bool swapped;
    phyfec_burst last; /* its pointers are stale */
} radio;

radio *radio_create(const char *code, const char *modulation, unsigned samples_per_symbol);
void radio_destroy(radio *r);

/* Makes a burst of a numbered random message, and passes it through `channel` unless NULL. */
void radio_transmit(radio *r, size_t bytes, const radio_channel *channel);

/* Gives the receiver the first `count` samples of that burst, in pieces of random size. */
void radio_receive(radio *r, size_t count);

/* Both, for whole bursts. Returns how many did not arrive. */
size_t radio_run(radio *r, size_t bursts, size_t bytes, const radio_channel *channel);

#endif

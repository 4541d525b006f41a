/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A Kalman filter for something that drifts at a nearly steady rate. The caller holds both, and
 * adds the corrections. */
#ifndef PHYFEC_RADIO_KALMAN_H
#define PHYFEC_RADIO_KALMAN_H

#include <stdbool.h>

typedef struct {
    double value, both, rate; /* variances, and the covariance */
} kalman;

typedef struct {
    double value, rate;
} kalman_correction;

/* So many steps on, over which each wanders by the variance given. */
static inline void kalman_move(kalman *k, double steps, double value, double rate)
{
    k->value += steps * (2 * k->both + steps * k->rate) + value;
    k->both += steps * k->rate;
    k->rate += rate;
}

/* `error` is the measured value less the one held, or the same `of_rate`. */
static inline kalman_correction kalman_measure(kalman *k, bool of_rate, double error,
                                               double variance)
{
    const double value = of_rate ? k->both : k->value, rate = of_rate ? k->rate : k->both;
    const double share = 1 / ((of_rate ? rate : value) + variance);
    k->value -= value * value * share;
    k->both -= value * rate * share;
    k->rate -= rate * rate * share;
    return (kalman_correction){value * share * error, rate * share * error};
}

static inline double square(double x) { return x * x; }

#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/equaliser.h"

#include "base/sizes.h"
#include "radio/burst/layout.h"

#include <string.h>

/* Added to the diagonal, as there is nothing outside the pulse's band to fix the taps there. It
 * limits the SNR to about 50 dB. */
#define LOADING 1e-5

enum { TAPS = EQUALISER_TAPS, CENTRE = TAPS / 2 };

/* The normal equations: with z the input, gram[i][j] sums conj(z[2k + i]) z[2k + j] for j >= i,
 * and cross[i] sums conj(z[2k + i]) known[k]. */
typedef struct {
    cdouble gram[TAPS][TAPS], cross[TAPS];
} equations;

/* Taps are taken up from the centre outwards. */
static size_t tap_of(size_t rank) { return rank % 2 ? CENTRE - (rank + 1) / 2 : CENTRE + rank / 2; }

static void gather(equations *q, const filter_kernels *filters, const cfloat *z,
                   const cfloat *known, size_t count, size_t taps)
{
    const size_t first = CENTRE - taps / 2, end = first + taps;
    cfloat by_parity[2][TRAINING + CENTRE];
    for (size_t k = 0; k < 2 * count + TAPS; k++)
        by_parity[k % 2][k / 2] = z[k];
    for (size_t i = first; i < end; i++) {
        const cfloat *column = by_parity[i % 2] + i / 2;
        q->cross[i] = filters->correlate(known, column, count);
        for (size_t j = i; j < end; j++)
            q->gram[i][j] = i < first + 2
                                ? filters->correlate(by_parity[j % 2] + j / 2, column, count)
                                : q->gram[i - 2][j - 2] - cd_against(z[j - 2], z[i - 2]) +
                                      cd_against(z[2 * count + j - 2], z[2 * count + i - 2]);
    }
}

/* Adds a row to the Cholesky factor, whose diagonal is kept inverted, and to its solution. */
static bool add_tap(const equations *q, size_t rank, cdouble (*lower)[TAPS], cdouble *solved)
{
    const size_t i = tap_of(rank);
    double pivot = creal(q->gram[i][i]) * (1 + LOADING);
    cdouble rest = q->cross[i];
    for (size_t column = 0; column < rank; column++) {
        const size_t j = tap_of(column);
        cdouble sum = j > i ? q->gram[i][j] : conj(q->gram[j][i]);
        for (size_t k = 0; k < column; k++)
            sum -= cd_against(lower[rank][k], lower[column][k]);
        lower[rank][column] = sum *= creal(lower[column][column]);
        pivot -= cd_power(sum);
        rest -= cd_against(sum, conj(solved[column]));
    }
    if (!(pivot > 0))
        return false;
    lower[rank][rank] = 1 / sqrt(pivot);
    solved[rank] = rest * creal(lower[rank][rank]);
    return true;
}

static void set_taps(equaliser *e, cdouble (*lower)[TAPS], cdouble *solved, size_t taps,
                     double gain)
{
    memset(e, 0, sizeof *e);
    e->length = round_up(taps, 4);
    e->first = CENTRE - e->length / 2;
    for (size_t rank = taps; rank-- > 0;) {
        for (size_t k = rank + 1; k < taps; k++)
            solved[rank] -= cd_against(solved[k], lower[k][rank]);
        solved[rank] *= creal(lower[rank][rank]);
        const size_t at = 2 * (tap_of(rank) - e->first);
        e->real[at] = e->real[at + 1] = (float)(creal(solved[rank]) / gain);
        e->imaginary[at] = e->imaginary[at + 1] = (float)(cimag(solved[rank]) / gain);
    }
}

bool equaliser_fit(equaliser *e, const filter_kernels *filters, const cfloat *halves,
                   const cfloat *known, size_t count, size_t most_taps)
{
    equations q;
    cdouble lower[TAPS][TAPS], solved[TAPS];
    gather(&q, filters, halves, known, count, most_taps);

    /* Each row of the factor tells how much error its tap removes, so one pass gives Akaike's
     * criterion for every length. */
    const double n = (double)count;
    double error = 1, best_error = 1, best_cost = 0;
    size_t best = 0;
    for (size_t taps = 1; taps <= most_taps && add_tap(&q, taps - 1, lower, solved); taps++) {
        error = fmax(error - cd_power(solved[taps - 1]) / n, LOADING / 4);
        const double cost = log(error) + 2 * (double)taps / (n - (double)taps);
        if (cost < best_cost) {
            best_cost = cost;
            best_error = error;
            best = taps;
        }
    }
    if (!best)
        return false;
    set_taps(e, lower, solved, best, 1 - best_error);
    e->variance = best_error / (1 - best_error) * (n + (double)best) / (n - (double)best);
    return true;
}

void equaliser_run(const equaliser *e, const filter_kernels *filters, const cfloat *halves,
                   size_t count, cfloat *symbols)
{
    filters->equalise(e->real, e->imaginary, e->length, halves + e->first, count, symbols);
    filters->clean(symbols, count, symbols);
}

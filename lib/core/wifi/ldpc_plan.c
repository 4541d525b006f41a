/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "wifi/ldpc_plan.h"

#include "base/sizes.h"

static size_t excess(size_t a, size_t b) { return a > b ? a - b : 0; }

/* Table 19-16. */
static void choose_words(wifi_rate r, size_t bits, size_t available, wifi_ldpc_plan *plan)
{
    const size_t room = (available - bits) * r.denominator,
                 redundancy = r.denominator - r.numerator;
    plan->words = available <= 1944   ? 1
                  : available <= 2592 ? 2
                                      : ceil_div(bits * r.denominator, 1944 * (size_t)r.numerator);
    if (available <= 648)
        plan->n = room >= 912 * redundancy ? 1296 : 648;
    else if (available <= 1296)
        plan->n = room >= 1464 * redundancy ? 1944 : 1296;
    else if (available > 1944 && available <= 2592)
        plan->n = room >= 2916 * redundancy ? 1944 : 1296;
    else
        plan->n = 1944;
    plan->k = plan->n * r.numerator / r.denominator;
}

wifi_ldpc_plan wifi_ldpc_plan_for(wifi_rate rate, size_t bits)
{
    const size_t per_symbol = wifi_coded_per_symbol(rate);
    wifi_ldpc_plan p = {.symbols = ceil_div(bits, wifi_data_per_symbol(rate))};
    choose_words(rate, bits, p.symbols * per_symbol, &p);
    const size_t parity = p.words * (p.n - p.k);
    p.shortened = p.words * p.k - bits;
    p.punctured = excess(bits + parity, p.symbols * per_symbol);
    const bool little_shortened = 10 * p.shortened * (p.n - p.k) < 12 * p.punctured * p.k;
    if (10 * p.punctured > 3 * parity || (10 * p.punctured > parity && little_shortened))
        p.symbols++;
    p.punctured = excess(bits + parity, p.symbols * per_symbol);
    p.repeated = excess(p.symbols * per_symbol, bits + parity);
    return p;
}

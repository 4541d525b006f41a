/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/bits.h"

phyfec_status bits_check(phyfec_isa isa, const char *subject, const uint8_t *bits, size_t count,
                         phyfec_error *error)
{
    if (KERNEL_PICK(bits_ops, isa)->all_binary(bits, count))
        return PHYFEC_SUCCESS;
    size_t at = 0;
    while (at + 1 < count && bits[at] <= 1)
        at++;
    return error_set(error, PHYFEC_BAD_ARGUMENT,
                     "%s: bit %zu is %u, but bits are one to a byte and 0 or 1", subject, at,
                     bits[at]);
}

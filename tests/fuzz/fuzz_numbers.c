/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Any text is read, or refused with a line; and the same whether it comes whole or in pieces. */
#include <phyfec/numbers.h>
#include <stdlib.h>
#include <string.h>

static void digest(void *user, uint32_t line, const double *values, size_t count)
{
    uint64_t *sum = user, bits;
    for (size_t i = 0; i < count; i++) {
        memcpy(&bits, values + i, sizeof bits);
        *sum = (*sum ^ bits ^ line) * 0x100000001b3;
    }
}

static uint64_t read_text(const uint8_t *data, size_t size, size_t piece, phyfec_error *error)
{
    uint64_t sum = 1;
    phyfec_numbers *r =
        phyfec_numbers_create((phyfec_numbers_kind)(size % 3), 3, digest, &sum, NULL);
    for (size_t at = 0; at < size; at += piece)
        phyfec_numbers_push(r, data + at, size - at < piece ? size - at : piece, error);
    phyfec_numbers_push(r, NULL, 0, error);
    phyfec_numbers_destroy(r);
    return sum;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    phyfec_error whole = {0}, cut = {0};
    if (read_text(data, size, size, &whole) != read_text(data, size, 7, &cut) ||
        strcmp(whole.message, cut.message) != 0 ||
        (whole.status && strncmp(whole.message, "line ", 5) != 0))
        abort();
    return 0;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* libFuzzer target: any bytes are refused, a text with a line number or as a whole, or give a
 * matrix whose encoder makes codewords and whose decoder returns. */
#include "ldpc/engine.h"
#include "ldpc/matrix_file.h"

#include <stdlib.h>
#include <string.h>

#define MOST_ONES 20000 /* larger matrices are parsed only, to keep the runs quick */

static void exercise(arena *a, const ldpc_matrix *h, const uint8_t *data, size_t size)
{
    const size_t n = h->columns.count;
    ldpc_engine *e = engine_create(a, h);
    uint8_t *word = ARENA_NEW(a, uint8_t, n), *decoded = ARENA_NEW(a, uint8_t, n);
    int8_t *soft = ARENA_NEW(a, int8_t, n);
    if (!e || !arena_ok(a))
        return;
    for (size_t i = 0; i < n; i++)
        word[i] = data[i % size] & 1;
    engine_encode(e, word);
    if (!matrix_accepts(h, word))
        abort();
    for (size_t i = 0; i < n; i++)
        soft[i] = word[i] ? 20 : -20;
    if (engine_decode(e, soft, 2, decoded).verdict != PHYFEC_OK || memcmp(word, decoded, n) != 0)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    phyfec_error error;
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, &error);
    const ldpc_matrix *h = a ? matrix_parse(a, "input", data, size, (alist_order)(size % 3)) : NULL;
    if (a && !h &&
        (error.status != PHYFEC_BAD_FILE ||
         !(is_npy_file(data, size) || strstr(error.message, ", line ") ||
           !strncmp(error.message, "input ", 6))))
        abort();
    if (h && lists_total(&h->rows) + h->columns.count + h->rows.count <= MOST_ONES)
        exercise(a, h, data, size);
    arena_destroy(a);
    return 0;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/ldpc.h"
#include "keys/ranges.h"
#include "ldpc/generator.h"
#include "ldpc/matrix_file.h"

#include <string.h>

static const phyfec_key ldpc_keys[] = {
    {"file", "Matrix file", PHYFEC_KEY_FILE, .example = "examples/matrices/tanner_155_64.qc",
     .required = true,
     .help = "An alist, a .qc file, a table of 0 and 1 (text, CSV or .npy) or Matrix Market, of up "
             "to 65536 columns and rows, 2097152 ones and 64 MiB."},
    {"order", "First in the file", PHYFEC_KEY_CHOICE, .choices = "longer|columns|rows",
     .fallback = "longer",
     .help = "What an alist gives first, or what a table's lines are. Needed only if the matrix "
             "has as many rows as columns, or more, or a table is transposed."},
    {"matrix", "Kind of matrix", PHYFEC_KEY_CHOICE, .choices = "parity|generator",
     .fallback = "parity", .help = "With a generator G, the codeword of a payload u is uG."},
    {"punctured", "Punctured columns", PHYFEC_KEY_TEXT,
     .help = "Columns that are not sent, from 0, as in 2048-2559 or 3+7."},
    {"information_at", "Information columns", PHYFEC_KEY_TEXT,
     .help = "Where the payload's bits stand, in their order, as in 58-99. By default as early as "
             "the code allows."},
    {0}};

static bool read_puncturing(arena *a, const key_values *keys, ldpc_matrix *h)
{
    size_t count = 0;
    bool *marks = ARENA_NEW(a, bool, h->columns.count);
    if (!marks || !ranges_mark(a, "punctured", keys_text(keys, "punctured"), "n", h->columns.count,
                               marks, &count))
        return false;
    for (size_t i = 0; i < h->columns.count; i++)
        h->punctured[i] |= marks[i];
    return true;
}

/* A list of one column for each payload bit; none, if the user left that to us. */
static bool read_places(arena *a, const key_values *keys, const ldpc_matrix *generator, size_t n,
                        index_lists *places)
{
    bool *marks = ARENA_NEW(a, bool, n);
    if (!marks || !lists_create(a, places, n, n))
        return false;
    places->count = 0;
    if (keys_given(keys, "information_at")) {
        const char *text = keys_text(keys, "information_at");
        if (!ranges_mark(a, "information_at", text, "n", n, marks, &places->count))
            return false;
        for (uint64_t at = 0, first, last; at < places->count; text++)
            for (text = range_read(text, &first, &last); first <= last; first++)
                places->items[at++] = (uint16_t)first;
    } else if (generator && generator_identity(generator, places->items)) {
        places->count = generator->rows.count;
    }
    for (uint32_t i = 0; i <= places->count; i++)
        places->start[i] = i;
    return true;
}

static void choose_parity(arena *a, const index_lists *places, ldpc_matrix *h)
{
    uint8_t *parity = ARENA_NEW(a, uint8_t, h->columns.count);
    if (!parity)
        return;
    h->parity = memset(parity, 1, h->columns.count);
    for (size_t i = 0; i < places->count; i++)
        parity[places->items[i]] = 0;
}

static bool rises(const index_lists *places)
{
    for (size_t i = 1; i < places->count; i++)
        if (places->items[i] < places->items[i - 1])
            return false;
    return true;
}

static void add_basis(arena *a, const index_lists *rows, ldpc_coder *coder)
{
    if (coder->guard->payload.total < coder->engine->k)
        arena_refuse(a, "guard and payload need the payload to stand in rising columns of the "
                        "codeword; name such columns with information_at");
    else
        coder->basis = basis_create(a, rows, coder->engine->parity, coder->guard->n);
}

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    ldpc_matrix *h =
        matrix_read(a, keys_text(keys, "file"), (alist_order)keys_choice(keys, "order"));
    const ldpc_matrix *generator = keys_is(keys, "matrix", "generator") ? h : NULL;
    if (generator)
        h = generator_checks(a, generator);
    index_lists places;
    if (!h || (keys_given(keys, "punctured") && !read_puncturing(a, keys, h)) ||
        !read_places(a, keys, generator, h->columns.count, &places))
        return NULL;
    if (places.count)
        choose_parity(a, &places, h);
    ldpc_coder *coder = ldpc_coder_create(a, keys, h, NULL, info);
    if (!coder)
        return NULL;
    if (!rises(&places))
        add_basis(a, &places, coder);
    else if (generator && !places.count)
        add_basis(a, &generator->rows, coder);
    info_add_detail(info, "rows", "%zu", h->rows.count);
    info_add_detail(info, "rank", "%zu", h->columns.count - coder->engine->k);
    info_add_detail(info, "ones", "%zu", lists_total(&h->rows));
    info_add_detail(info, "decoder", coder->engine->sparse_decoder ? "general" : "quasi-cyclic");
    return coder;
}

const code_family ldpc_family = {
    {"ldpc",
     "LDPC Matrix",
     "Your own matrix. The payload has n - rank bits, and punctured columns are not sent.",
     {ldpc_keys, ldpc_guard_keys, ldpc_iterations_key, ldpc_receiver_keys}},
    .create = create,
    LDPC_FUNCTIONS};

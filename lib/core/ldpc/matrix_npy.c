/* SPDX-License-Identifier: GPL-3.0-or-later */
/* NumPy's .npy: a magic string, a version, a header that is a Python dict, and the entries. */
#include "base/sizes.h"
#include "base/whole_file.h"
#include "ldpc/matrix_file.h"

#include <stdlib.h>
#include <string.h>

#define MAGIC "\x93NUMPY"
#define MAGIC_BYTES 6
#define LEAST_BYTES 12

typedef struct {
    size_t start, lines, width, item;
    bool big_endian, by_columns;
    uint64_t one; /* the bits of 1 */
} npy_header;

bool is_npy_file(const void *bytes, size_t size)
{
    return size >= LEAST_BYTES && !memcmp(bytes, MAGIC, MAGIC_BYTES);
}

static const char *value_of(const char *dict, const char *key)
{
    const char *found = strstr(dict, key);
    return found ? found + strlen(key) + strspn(found + strlen(key), "'\": (") : "";
}

static bool read_type(const char *text, npy_header *h)
{
    if (strlen(text) < 4 || !strchr("biuf", text[1]) || !strchr("1248", text[2]) ||
        !strchr("'\"", text[3]))
        return false;
    h->big_endian = text[0] == '>';
    h->item = (size_t)(text[2] - '0');
    h->one = text[1] != 'f' ? 1
             : h->item == 2 ? 0x3c00
             : h->item == 4 ? 0x3f800000
                            : 0x3ffull << 52;
    return true;
}

static bool read_shape(const char *text, npy_header *h)
{
    char *rest;
    h->lines = strtoull(text, &rest, 10);
    text = rest + strspn(rest, "L, ");
    h->width = strtoull(text, &rest, 10);
    return rest != text && rest[strspn(rest, "L, ")] == ')';
}

/* The reason for a refusal, or NULL. */
static const char *read_header(const uint8_t *bytes, size_t size, npy_header *h)
{
    const size_t field = bytes[MAGIC_BYTES] == 1 ? 2 : 4, first = MAGIC_BYTES + 2 + field;
    size_t length = 0;
    for (size_t i = field; i--;)
        length = length << 8 | bytes[MAGIC_BYTES + 2 + i];
    if (length > size - first)
        return "is cut short in its header";
    char dict[256] = "";
    memcpy(dict, bytes + first, size_min(length, sizeof dict - 1));
    h->start = first + length;
    h->by_columns = *value_of(dict, "fortran_order") == 'T';
    if (!read_type(value_of(dict, "descr"), h))
        return "holds no booleans, integers or floats; a sparse matrix needs toarray() first";
    if (!read_shape(value_of(dict, "shape"), h))
        return "holds no array of two dimensions";
    if (h->lines <= MATRIX_MAX_SIDE && h->width <= MATRIX_MAX_SIDE &&
        size - h->start != h->lines * h->width * h->item)
        return "is cut short, or has data after its array";
    return NULL;
}

ldpc_matrix *matrix_from_npy(arena *a, const char *name, const void *bytes, size_t size,
                             alist_order order)
{
    npy_header h = {0};
    const char *fault = read_header(bytes, size, &h);
    if (fault) {
        arena_fail(a, PHYFEC_BAD_FILE, "%s %s", shown_path(name), fault);
        return NULL;
    }
    bit_table t;
    bool good = bit_table_create(&t, a, name, h.lines, h.width, size / h.item);
    const uint8_t *entry = (const uint8_t *)bytes + h.start;
    for (size_t i = 0; good && i < h.lines * h.width; i++, entry += h.item) {
        uint64_t bits = 0;
        for (size_t b = 0; b < h.item; b++)
            bits = bits << 8 | entry[h.big_endian ? b : h.item - 1 - b];
        if (!bits)
            continue;
        const size_t line = h.by_columns ? i % h.lines : i / h.width;
        const size_t place = h.by_columns ? i / h.lines : i % h.width;
        good = bits == h.one ? bit_table_add(&t, line, place)
                             : arena_fail(a, PHYFEC_BAD_FILE,
                                          "%s has an entry that is not 0 or 1, at [%zu, %zu]",
                                          t.name, line, place);
    }
    return good ? bit_table_finish(&t, order) : NULL;
}

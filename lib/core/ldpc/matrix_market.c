/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Matrix Market: a list of entries, or all of them column by column. Of a symmetric matrix only
 * the lower triangle is there. */
#include "ldpc/matrix_file.h"

#include <string.h>

bool is_market_file(const number_file *file) { return strstr(file->heading, "%%matrixmarket"); }

static bool add(bit_table *t, const number_file *file, size_t row, size_t column, int32_t value)
{
    if (value != 0 && value != 1)
        return number_file_refuse(file, file->at, "an entry of %d; each must be 0 or 1", value);
    const bool mirrored = row != column && strstr(file->heading, "symmetric");
    return !value ||
           (bit_table_add(t, row, column) && (!mirrored || bit_table_add(t, column, row)));
}

static bool read_entries(bit_table *t, number_file *file)
{
    const size_t each = strstr(file->heading, "pattern") ? 2 : 3;
    if (file->values[2] < 0 || number_file_left(file) != each * (size_t)file->values[2])
        return number_file_refuse(
            file, file->count, "%zu numbers follow the sizes, but they promise %d entries of %zu",
            number_file_left(file), file->values[2], each);
    for (; number_file_left(file); file->at += each) {
        const int32_t *entry = file->values + file->at;
        const size_t row = (size_t)entry[0] - 1, column = (size_t)entry[1] - 1;
        if (row >= t->lines || column >= t->width)
            return number_file_refuse(
                file, file->at, "row %d, column %d lies outside %zu x %zu, which count from 1",
                entry[0], entry[1], t->lines, t->width);
        if (!add(t, file, row, column, each == 2 ? 1 : entry[2]))
            return false;
    }
    return true;
}

static bool read_array(bit_table *t, number_file *file, bool symmetric)
{
    const size_t wanted = symmetric ? t->lines * (t->lines + 1) / 2 : t->lines * t->width;
    if (number_file_left(file) != wanted)
        return number_file_refuse(file, file->count, "%zu entries, but the sizes promise %zu",
                                  number_file_left(file), wanted);
    for (size_t column = 0; column < t->width; column++)
        for (size_t row = symmetric ? column : 0; row < t->lines; row++, file->at++)
            if (!add(t, file, row, column, file->values[file->at]))
                return false;
    return true;
}

ldpc_matrix *matrix_from_market(number_file *file, alist_order order)
{
    const bool listed = strstr(file->heading, "coordinate");
    const bool symmetric = strstr(file->heading, "symmetric");
    const int32_t *sizes = file->values;
    file->at = listed ? 3 : 2;
    if (file->count < file->at || sizes[0] < 1 || sizes[1] < 1 ||
        (symmetric && sizes[0] != sizes[1]) || strstr(file->heading, "complex")) {
        number_file_refuse(file, 0, "these are not the sizes of a real Matrix Market matrix");
        return NULL;
    }
    bit_table t;
    return bit_table_create(&t, file->arena, file->name, (size_t)sizes[0], (size_t)sizes[1],
                            2 * file->count) &&
                   (listed ? read_entries(&t, file) : read_array(&t, file, symmetric))
               ? bit_table_finish(&t, order)
               : NULL;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/qc_encoder.h"

#include "base/sizes.h"
#include "ldpc/qc_program.h"

/* The planner tries each prefix of the rows, so its work grows with the square of this. */
#define MOST_ROWS 512

#define LEAST_TOGETHER 2

struct qc_encoder {
    const qc_encoder_kernels *kernels;
    qc_program program;
    size_t columns;
    uint8_t *planes;
    size_t *steps_through; /* for each column, the steps that make it and all before it */
};

/* The sum of the first `rows` block rows is one circulant in the parity part. */
typedef struct {
    size_t rows, column, shift;
} core;

typedef struct {
    const qc_matrix *h;
    qc_program *program;
    size_t step_count, term_count;
    size_t *made_by; /* for each parity or scratch column, the step that made it, from 1 */
} planner;

/* Equal shifts in a column cancel in pairs. */
static bool is_left_over(const qc_matrix *h, size_t rows, size_t row, size_t column)
{
    const int shift = qc_shift(h, row, column);
    size_t before = 0, all = 0;
    for (size_t r = 0; shift >= 0 && r < rows; r++) {
        all += qc_shift(h, r, column) == shift;
        before += qc_shift(h, r, column) == shift && r < row;
    }
    return all % 2 && !before;
}

static bool find_core(const qc_matrix *h, core *found)
{
    for (size_t rows = 1; rows <= h->rows; rows++) {
        size_t left = 0;
        for (size_t c = h->columns - h->rows; c < h->columns && left < 2; c++)
            for (size_t r = 0; r < rows && left < 2; r++)
                if (is_left_over(h, rows, r, c)) {
                    *found = (core){rows, c, (size_t)qc_shift(h, r, c)};
                    left++;
                }
        if (left == 1)
            return true;
    }
    return false;
}

static void begin_step(planner *p, size_t target)
{
    p->program->steps[p->step_count++] = (qc_step){.target = (uint32_t)target};
    p->made_by[target] = p->step_count;
}

/* Adds a column whose block has `shift` to the equation of one whose block has `own_shift`. */
static void add_term(planner *p, size_t column, size_t shift, size_t own_shift)
{
    qc_program *program = p->program;
    const size_t rotation = (shift + program->z - own_shift) % program->z;
    program->terms[p->term_count++] = (uint32_t)(column * program->stride + rotation);
    program->steps[p->step_count - 1].term_count++;
    if (p->made_by[column] && rotation)
        program->steps[p->made_by[column] - 1].read_again = true;
}

static void add_row(planner *p, size_t row, size_t first, size_t end, size_t target)
{
    const size_t own = target < p->h->columns ? (size_t)qc_shift(p->h, row, target) : 0;
    for (size_t c = first; c < end; c++)
        if (c != target && qc_shift(p->h, row, c) >= 0)
            add_term(p, c, (size_t)qc_shift(p->h, row, c), own);
}

/* Solves `row` for its one unknown column; false if it has none or several. */
static bool solve_row(planner *p, size_t row, size_t core_rows)
{
    const qc_matrix *h = p->h;
    const size_t known = p->program->information_columns;
    size_t unknowns = 0, target = 0;
    for (size_t c = known; c < h->columns; c++)
        if (qc_shift(h, row, c) >= 0 && !p->made_by[c]) {
            unknowns++;
            target = c;
        }
    if (unknowns != 1)
        return false;
    begin_step(p, target);
    if (row < core_rows)
        add_term(p, h->columns + row, 0, (size_t)qc_shift(h, row, target));
    add_row(p, row, row < core_rows ? known : 0, h->columns, target);
    return true;
}

/* Scratch columns after the codeword hold the information's share of each core row. One core row
 * is never solved: it follows from the others and their sum. */
static bool plan(planner *p, core c)
{
    const qc_matrix *h = p->h;
    for (size_t r = 0; r < c.rows; r++) {
        begin_step(p, h->columns + r);
        add_row(p, r, 0, p->program->information_columns, h->columns + r);
    }
    begin_step(p, c.column);
    for (size_t r = 0; r < c.rows; r++)
        add_term(p, h->columns + r, 0, c.shift);
    for (size_t before = 0; before != p->step_count;) {
        before = p->step_count;
        for (size_t r = 0; r < h->rows; r++)
            if (r + 1 != c.rows)
                solve_row(p, r, c.rows);
    }
    return p->step_count == c.rows + h->rows;
}

qc_encoder *qc_encoder_create(arena *a, const qc_matrix *h)
{
    core c;
    if (h->rows >= h->columns || h->rows > MOST_ROWS || !find_core(h, &c))
        return NULL;
    size_t edges = 0;
    for (size_t i = 0; i < h->rows * h->columns; i++)
        edges += h->shifts[i] >= 0;
    qc_encoder *e = ARENA_NEW(a, qc_encoder, 1);
    if (!e)
        return NULL;
    const qc_encoder_kernels *narrow = KERNEL_PICK(qc_encoder_ops, arena_isa(a));
    e->kernels = h->z > narrow->lanes ? WIDE_PICK(qc_encoder_ops, arena_isa(a)) : narrow;
    /* Sums are up to two vectors wider than a column. */
    const size_t lanes = e->kernels->lanes, stride = round_up(2 * h->z + 2 * lanes, lanes);
    const size_t columns = h->columns + c.rows;
    e->columns = h->columns;
    e->planes = arena_alloc(a, h->columns, h->z);
    e->program = (qc_program){h->z,
                              stride,
                              h->columns - h->rows,
                              arena_alloc(a, columns, stride),
                              ARENA_NEW(a, qc_step, c.rows + h->rows),
                              ARENA_NEW(a, uint32_t, edges + 2 * c.rows)};
    e->steps_through = ARENA_NEW(a, size_t, columns);
    planner p = {h, &e->program, 0, 0, e->steps_through};
    if (!arena_ok(a) || !plan(&p, c))
        return NULL;
    for (size_t i = 1; i < h->columns; i++)
        e->steps_through[i] = size_max(e->steps_through[i], e->steps_through[i - 1]);
    return e;
}

void qc_encode(qc_encoder *encoder, const uint8_t *information, size_t first, size_t end,
               uint8_t *out)
{
    encoder->kernels->run(&encoder->program, information, encoder->steps_through[end - 1], first,
                          end, out);
}

/* The encoder only adds bytes, so it can encode a frame in each of their bits. */
size_t qc_encode_together(qc_encoder *e, const uint8_t *information, size_t count, size_t first,
                          uint8_t *out)
{
    const size_t k = e->program.information_columns * e->program.z,
                 sent = (e->columns - first) * e->program.z;
    if (count < LEAST_TOGETHER || size_min(k, sent) < e->kernels->lanes)
        return 0;
    count = size_min(count, QC_PLANES);
    e->kernels->merge(information, count, k, e->planes);
    qc_encode(e, e->planes, first, e->columns, e->planes);
    e->kernels->split(e->planes, count, sent, out);
    return count;
}

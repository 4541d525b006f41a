/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Sixteen symbols are qm pieces of 16 bytes on either side. Each output piece is the OR of one
 * table look-up in every input piece, and a vector makes two output pieces at once. */
#include "nr/sch_interleaver.h"
#include "simd/simd.h"

#define PIECE 16

/* Where the bytes of output pieces `pair` and `pair` + 1 lie in input piece `from`; -1 if not. */
SIMD_INLINE vi8 pattern(int qm, bool forward, int pair, int from)
{
    vi8 indices = {0};
    UNROLL
    for (int lane = 0; lane < VECTOR_BYTES; lane++) {
        const int out = pair * PIECE + lane;
        const int in = forward ? out % qm * PIECE + out / qm : out % PIECE * qm + out / PIECE;
        indices[lane] = (int8_t)(in / PIECE == from ? in % PIECE : -1);
    }
    return indices;
}

SIMD_INLINE void transpose(const uint8_t *in, size_t symbols, int qm, bool forward, uint8_t *out)
{
    vi8 patterns[4][8];
    for (int pair = 0; pair < qm; pair += 2)
        for (int from = 0; from < qm; from++)
            patterns[pair / 2][from] = pattern(qm, forward, pair, from);
    size_t j = 0;
    for (; j + PIECE <= symbols; j += PIECE)
        for (int pair = 0; pair < qm; pair += 2) {
            vi8 both = {0};
            for (int from = 0; from < qm; from++) {
                const uint8_t *piece = in + (forward ? from * symbols + j : j * qm + from * PIECE);
                both |= vi8_lookup(vi8_load_twice(piece), patterns[pair / 2][from]);
            }
            if (forward) {
                vi8_store(out + j * qm + pair * PIECE, both);
            } else {
                memcpy(out + pair * symbols + j, &both, PIECE);
                memcpy(out + (pair + 1) * symbols + j, (const char *)&both + PIECE, PIECE);
            }
        }
    for (; j < symbols; j++)
        for (int i = 0; i < qm; i++)
            out[forward ? j * qm + i : i * symbols + j] =
                in[forward ? i * symbols + j : j * qm + i];
}

SIMD_INLINE void transpose_any(const void *in, size_t count, size_t qm, bool forward, void *out)
{
    if (qm == 1)
        memcpy(out, in, count);
    else if (qm == 2)
        transpose(in, count / 2, 2, forward, out);
    else if (qm == 4)
        transpose(in, count / 4, 4, forward, out);
    else if (qm == 6)
        transpose(in, count / 6, 6, forward, out);
    else
        transpose(in, count / 8, 8, forward, out);
}

static void interleave(const void *e, size_t count, size_t qm, void *f)
{
    transpose_any(e, count, qm, true, f);
}

static void deinterleave(const void *f, size_t count, size_t qm, void *e)
{
    transpose_any(f, count, qm, false, e);
}

const sch_kernels KERNEL(sch_ops) = {interleave, deinterleave};

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Layered min-sum with the z checks of a block row in the lanes.
 *
 * Layout. A column's posteriors stay in the rotation of the layer that wrote them last, so writes
 * are aligned and each rotation is one unaligned read. The first `width` vectors are written again
 * at offset z, which lets a read run over the end. Lanes past z thereby repeat lanes from 0, and no
 * step needs a mask. A layer takes two passes, each over `width` vectors at a time: the first finds
 * the two least magnitudes and parks what it read in the messages' place, the second writes back.
 *
 * Ranges. Positive means 1, and an LLR of 1 is about 6. Messages stop at 63 and posteriors at 88,
 * which leaves room to take an opposing message back out without saturating. What is stored as a
 * message is the change that it really made, so a posterior at its limit is not drained later. */
#include "ldpc/qc_schedule.h"
#include "simd/simd.h"

#define MESSAGE_LIMIT 63
#define POSTERIOR_LIMIT 88
#define SHORT_COLUMN 96 /* up to which the inner loop had better run over the columns */
#define EACH(u)                                                                                    \
    UNROLL                                                                                         \
    for (int(u) = 0; (u) < width; (u)++)

typedef struct {
    vi8 least, second, sign;
} minima;

SIMD_INLINE void take(minima *m, vi8 value)
{
    const vi8 magnitude = vi8_abs(value);
    m->second = vi8_minu(m->second, vi8_maxu(m->least, magnitude));
    m->least = vi8_minu(m->least, magnitude);
    m->sign ^= value;
}

/* A sign bit stands for a 0, so the parity of the ones is that of the signs and the degree. */
SIMD_INLINE vi8 degree_parity(const qc_layer *layer)
{
    return vi8_splat((layer->degree + (layer->leaf >= 0)) % 2 ? INT8_MIN : 0);
}

SIMD_INLINE void gather(const qc_schedule *s, const qc_layer *layer, size_t group,
                        const uint32_t *reads, int8_t *messages, bool first, int width, minima *m)
{
    const int8_t *posteriors = s->posteriors;
    EACH (u)
        m[u] = (minima){vi8_splat(MESSAGE_LIMIT), vi8_splat(MESSAGE_LIMIT), degree_parity(layer)};
    if (layer->leaf >= 0)
        EACH (u)
            take(&m[u], vi8_load(posteriors + layer->leaf + (group * width + u) * VECTOR_BYTES));
    for (size_t e = 0, degree = layer->degree; e < degree; e++, messages += width * VECTOR_BYTES) {
        const int8_t *column = posteriors + reads[e];
        EACH (u) {
            vi8 value = vi8_load(column + u * VECTOR_BYTES);
            if (!first)
                value = vi8_subs(value, vi8_load(messages + u * VECTOR_BYTES));
            vi8_store(messages + u * VECTOR_BYTES, value);
            take(&m[u], value);
        }
    }
}

/* Min-sum overstates a message, most where the two least magnitudes are close. At most half is
 * taken off, so that what is known never fades to nothing. */
SIMD_INLINE vi8 reduce(vi8 magnitude, vi8 offset, vi8 sign)
{
    const vi8 half = vi8_avgu(magnitude, vi8_splat(0));
    return vi8_sign(vi8_maxu(vi8_subsu(magnitude, offset), half), sign | 1);
}

SIMD_INLINE void scatter(const qc_schedule *s, const qc_layer *layer, size_t group,
                         int8_t *messages, bool repeat, int width, const minima *m)
{
    static const int8_t offset_by_gap[16] = {6, 6, 5, 5, 4, 4, 4, 3, 3, 3, 2, 2, 2, 2, 1, 1};
    const vi8 offsets = vi8_load_twice(offset_by_gap);
    vi8 least[QC_MAX_WIDTH], to_least[QC_MAX_WIDTH], to_others[QC_MAX_WIDTH];
    EACH (u) {
        const vi8 gap = vi8_minu(m[u].second - m[u].least, vi8_splat(15));
        least[u] = m[u].least;
        to_least[u] = reduce(m[u].second, vi8_splat(3), m[u].sign);
        to_others[u] = reduce(m[u].least, vi8_lookup(offsets, gap), m[u].sign);
    }
    const uint32_t *writes = s->writes + layer->edges;
    int8_t *posteriors = s->posteriors + group * width * VECTOR_BYTES;
    const size_t z = s->z;
    for (size_t e = 0, degree = layer->degree; e < degree; e++, messages += width * VECTOR_BYTES) {
        int8_t *column = posteriors + writes[e];
        EACH (u) {
            const vi8 value = vi8_load(messages + u * VECTOR_BYTES);
            const vi8 is_least = vi8_eq(vi8_abs(value), least[u]);
            const vi8 message =
                vi8_sign(vi8_select(is_least, to_least[u], to_others[u]), value | 1);
            const vi8 capped = vi8_min(vi8_adds(value, message), vi8_splat(POSTERIOR_LIMIT));
            const vi8 posterior = vi8_max(capped, vi8_splat(-POSTERIOR_LIMIT));
            vi8_store(messages + u * VECTOR_BYTES, posterior - value);
            vi8_store(column + u * VECTOR_BYTES, posterior);
            if (repeat)
                vi8_store(column + z + u * VECTOR_BYTES, posterior);
        }
    }
}

SIMD_INLINE void iterate_as(const qc_schedule *schedule, bool first, int width)
{
    const qc_schedule copy = *schedule, *s = &copy; /* byte stores could alias the original */
    const uint32_t *reads = first ? s->first_reads : s->reads;
    int8_t *messages = s->messages;
    minima *parked = (minima *)s->minima;
    for (size_t l = 0; l < s->layer_count; l++) {
        const qc_layer layer = s->layers[l];
        const size_t run = layer.degree * width * VECTOR_BYTES;
        minima m[QC_MAX_WIDTH];
        for (size_t g = 1; g < s->groups; g++) {
            gather(s, &layer, g, reads + g * layer.degree, messages + g * run, first, width, m);
            EACH (u)
                parked[g * width + u] = m[u];
        }
        gather(s, &layer, 0, reads, messages, first, width, m);
        scatter(s, &layer, 0, messages, true, width, m);
        for (size_t g = 1; g < s->groups; g++)
            scatter(s, &layer, g, messages + g * run, false, width, parked + g * width);
        reads += s->groups * layer.degree;
        messages += s->groups * run;
    }
}

/* A leaf has no posterior. Its check fails where it disagrees and is too sure to be overruled. */
SIMD_INLINE bool group_holds(const qc_schedule *s, const qc_layer *layer, size_t group, bool leaf,
                             int width)
{
    const uint32_t *reads = s->check_reads + layer->edges * s->groups + group * layer->degree;
    vi8 parity[QC_MAX_WIDTH], least[QC_MAX_WIDTH], failed = {0};
    EACH (u) {
        parity[u] = degree_parity(layer);
        least[u] = vi8_splat(INT8_MAX);
    }
    for (size_t e = 0; e < layer->degree; e++)
        EACH (u) {
            const vi8 posterior = vi8_load(s->posteriors + reads[e] + u * VECTOR_BYTES);
            parity[u] ^= posterior;
            least[u] = vi8_minu(least[u], vi8_abs(posterior));
        }
    EACH (u) {
        if (leaf) {
            const vi8 own =
                vi8_load(s->posteriors + layer->leaf + (group * width + u) * VECTOR_BYTES);
            parity[u] = (parity[u] ^ own) & ~vi8_gt(least[u], vi8_abs(own));
        }
        failed |= parity[u];
    }
    return !vi8_signs(failed);
}

SIMD_INLINE bool holds_as(const qc_schedule *s, bool leaves, int width)
{
    for (const qc_layer *layer = s->layers; layer < s->layers + s->layer_count; layer++)
        for (size_t g = 0; (layer->leaf >= 0) == leaves && g < s->groups; g++)
            if (!group_holds(s, layer, g, leaves, width))
                return false;
    return true;
}

/* Calls `function` with both of its last arguments constant. */
#define SPECIALISE(function, s, flag)                                                              \
    ((s)->width == 1   ? ((flag) ? function(s, true, 1) : function(s, false, 1))                   \
     : (s)->width == 2 ? ((flag) ? function(s, true, 2) : function(s, false, 2))                   \
     : (s)->width == 3 ? ((flag) ? function(s, true, 3) : function(s, false, 3))                   \
                       : ((flag) ? function(s, true, 4) : function(s, false, 4)))

static void iterate(const qc_schedule *s, bool first) { SPECIALISE(iterate_as, s, first); }

static bool holds(const qc_schedule *s, bool leaves) { return SPECIALISE(holds_as, s, leaves); }

SIMD_INLINE void copy_from_each(const int8_t *from, size_t z, size_t columns, int8_t *to,
                                size_t stride)
{
    for (const int8_t *end = from + columns * z; from < end; from += z, to += stride)
        vi8_store(to, vi8_load(from));
}

static void load(const qc_schedule *s, const int8_t *values, size_t columns, bool *heard)
{
    const size_t z = s->z, stride = s->stride, core = s->core_columns;
    const size_t span = z + s->width * VECTOR_BYTES;
    /* Each copy overwrites what the one before it took from the next column. */
    for (size_t start = 0; start < span; start += z)
        for (size_t i = 0; z <= SHORT_COLUMN && i < z && start + i < span; i += VECTOR_BYTES)
            copy_from_each(values + i, z, columns, s->posteriors + start + i, stride);
    for (size_t c = 0; z > SHORT_COLUMN && c < columns; c++)
        for (size_t start = 0; start < span; start += z)
            for (size_t i = 0; i < z && start + i < span; i += VECTOR_BYTES)
                vi8_store(s->posteriors + c * stride + start + i, vi8_load(values + c * z + i));
    for (size_t c = core; c < columns; c++) {
        const int8_t *column = s->posteriors + c * stride;
        vi8 any = {0};
        for (size_t i = 0; i < z; i += VECTOR_BYTES)
            any |= vi8_load(column + i);
        heard[c] = vi8_signs(vi8_eq(any, vi8_splat(0))) != UINT32_MAX;
    }
}

static size_t count_undecided(const qc_schedule *s)
{
    vi8 least = vi8_splat(INT8_MAX);
    for (size_t i = 0; i < s->z; i += VECTOR_BYTES)
        for (size_t c = 0; c < s->core_columns; c++)
            least = vi8_minu(least, vi8_load(s->posteriors + c * s->stride + i));
    if (!vi8_signs(vi8_eq(least, vi8_splat(0))))
        return 0;
    size_t count = 0;
    for (size_t c = 0; c < s->core_columns; c++)
        for (size_t i = 0; i < s->z; i += VECTOR_BYTES) {
            const vi8 posterior = vi8_load(s->posteriors + c * s->stride + i);
            count += (size_t)__builtin_popcount(vi8_signs(vi8_eq(posterior, vi8_splat(0))));
        }
    return count;
}

static void read_bits(const qc_schedule *s, size_t count, uint8_t *bits)
{
    const size_t z = s->z, stride = s->stride;
    const uint32_t *bit_zero = s->bit_zero;
    const int8_t *column = s->posteriors;
    for (size_t done = 0; z <= VECTOR_BYTES && done < count; done += z, column += stride)
        vi8_store(bits + done, vi8_gt(vi8_load(column + *bit_zero++), vi8_splat(0)) & 1);
    for (size_t done = 0; z > VECTOR_BYTES && done < count; done += z, column += stride) {
        size_t from = *bit_zero++;
        for (size_t to = done; to < done + z; to += VECTOR_BYTES) {
            vi8_store(bits + to, vi8_gt(vi8_load(column + from), vi8_splat(0)) & 1);
            from += VECTOR_BYTES;
            from -= from >= z ? z : 0;
        }
    }
}

const qc_decoder_kernels KERNEL(qc_decoder_ops) = {load, iterate, holds, count_undecided,
                                                   read_bits};

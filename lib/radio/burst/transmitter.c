/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/bits.h"
#include "base/sizes.h"
#include "radio/buffer.h"
#include "radio/burst/control.h"
#include "radio/burst/packet.h"
#include "radio/filter.h"

#include <string.h>

/* Silent symbols for the filter to read before and after the burst's own. */
enum { BEFORE = 2 * PULSE_REACH, AFTER = 2 * PULSE_REACH + GUARD };

struct phyfec_burst_transmitter {
    arena *arena;
    burst_layout *layout;
    const pulse_filter *pulse;
    const filter_kernels *filters;
    packet_coder *coder;
    unsigned version, bits_per_symbol;
    unsigned sequences[2]; /* of messages, and of coded bursts */
    buffer bits, symbols;
    size_t samples, sent;
};

static void destroy_coder(void *t) { packet_coder_destroy(((phyfec_burst_transmitter *)t)->coder); }

static phyfec_burst_transmitter *build(arena *a, unsigned samples_per_symbol)
{
    phyfec_burst_transmitter *t = ARENA_NEW(a, phyfec_burst_transmitter, 1);
    if (!t || !pulse_rate_allowed(a, samples_per_symbol) || !buffer_adopt(a, &t->bits) ||
        !buffer_adopt(a, &t->symbols) || !arena_adopt(a, destroy_coder, t))
        return NULL;
    t->arena = a;
    t->version = FORMATS;
    t->layout = layout_create(a);
    t->pulse = pulse_create(a, 1, samples_per_symbol, PHYFEC_BURST_AMPLITUDE);
    t->filters = KERNEL_PICK(filter_ops, arena_isa(a));
    return t;
}

phyfec_burst_transmitter *phyfec_burst_transmitter_create(const char *code, const char *modulation,
                                                          unsigned samples_per_symbol,
                                                          phyfec_error *error)
{
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, error);
    phyfec_burst_transmitter *t = a ? arena_finish(a, build(a, samples_per_symbol)) : NULL;
    if (t && phyfec_burst_transmitter_change(t, code ? code : "", modulation ? modulation : "",
                                             error) != PHYFEC_SUCCESS) {
        arena_destroy(a);
        return NULL;
    }
    return t;
}

phyfec_status phyfec_burst_transmitter_change(phyfec_burst_transmitter *transmitter,
                                              const char *code, const char *modulation,
                                              phyfec_error *error)
{
    phyfec_error unread;
    error = error ? error : &unread;
    const unsigned bits =
        modulation ? phyfec_modulation_bits(modulation, error) : transmitter->bits_per_symbol;
    if (!bits)
        return error->status;
    if (code) {
        packet_coder *coder = packet_coder_create(code, false, error);
        if (!coder)
            return error->status;
        packet_coder_destroy(transmitter->coder);
        transmitter->coder = coder;
    }
    transmitter->bits_per_symbol = bits;
    return PHYFEC_SUCCESS;
}

phyfec_status phyfec_burst_transmitter_set_format(phyfec_burst_transmitter *transmitter,
                                                  unsigned format, phyfec_error *error)
{
    if (format < 1 || format > FORMATS)
        return error_set(error, PHYFEC_BAD_ARGUMENT, "format=%d is not 1 or 2", (int)format);
    transmitter->version = format;
    return PHYFEC_SUCCESS;
}

/* `bits` is NULL if memory ran out. */
static phyfec_status modulate(phyfec_burst_transmitter *t, const burst_header *header,
                              uint8_t *bits, size_t *samples, phyfec_error *error)
{
    const size_t training = layout_format(t->layout, header->version)->training_groups * GROUP;
    const size_t count = training + layout_groups(header) * GROUP;
    cfloat *symbols = buffer_reserve(&t->symbols, (BEFORE + count + AFTER) * sizeof *symbols);
    if (!bits || !symbols)
        return error_set(error, PHYFEC_NO_RESOURCES, "no memory for a burst of %zu symbols", count);
    memset(symbols, 0, (BEFORE + count + AFTER) * sizeof *symbols);
    layout_training(t->layout, header, symbols + BEFORE);
    layout_data(t->layout, header, bits, symbols + BEFORE + training);
    *samples = t->samples = (PULSE_REACH + count + PULSE_REACH + GUARD) * t->pulse->phases;
    t->sequences[header->coded] = (header->sequence + 1) & 0xffff;
    return PHYFEC_SUCCESS;
}

phyfec_status phyfec_burst_transmitter_load(phyfec_burst_transmitter *transmitter,
                                            const uint8_t *message, size_t bytes, size_t *samples,
                                            phyfec_error *error)
{
    phyfec_burst_transmitter *t = transmitter;
    *samples = t->samples = t->sent = 0;
    if (bytes > PHYFEC_BURST_MAX_BYTES)
        return error_set(error, PHYFEC_BAD_ARGUMENT,
                         "a message of %zu bytes is longer than the %d that a burst holds", bytes,
                         PHYFEC_BURST_MAX_BYTES);
    const size_t groups = packet_groups(t->coder, bytes, t->bits_per_symbol);
    if (groups > MAX_DATA_GROUPS)
        return error_set(error, PHYFEC_BAD_ARGUMENT,
                         "a message of %zu bytes takes %zu symbols with this code and modulation, "
                         "more than the %d that a burst holds",
                         bytes, groups * GROUP_DATA, MAX_DATA_GROUPS * GROUP_DATA);
    const burst_header header = {
        t->version,      false,           t->bits_per_symbol,          (unsigned)groups,
        (unsigned)bytes, t->sequences[0], packet_fingerprint(t->coder)};
    uint8_t *bits = buffer_reserve(&t->bits, layout_capacity(&header));
    const bool encoded = bits && packet_encode(t->coder, &header, message, bits);
    return modulate(t, &header, encoded ? bits : NULL, samples, error);
}

phyfec_status phyfec_burst_transmitter_load_coded(phyfec_burst_transmitter *transmitter,
                                                  const phyfec_burst_control *control,
                                                  const uint8_t *bits, size_t count,
                                                  unsigned bits_per_symbol, size_t *samples,
                                                  phyfec_error *error)
{
    phyfec_burst_transmitter *t = transmitter;
    *samples = t->samples = t->sent = 0;
    if (!phyfec_modulation_name(bits_per_symbol))
        return error_set(error, PHYFEC_BAD_ARGUMENT, "%u bits a symbol is not one of 1, 2, 4, 6, 8",
                         bits_per_symbol);
    const size_t width = GROUP_DATA * bits_per_symbol, groups = ceil_div(count, width);
    if (groups > MAX_DATA_GROUPS)
        return error_set(error, PHYFEC_BAD_ARGUMENT,
                         "%zu bits are more than the %zu that a burst holds", count,
                         MAX_DATA_GROUPS * width);
    if (control_check(control, error) ||
        bits_check(arena_isa(t->arena), "burst", bits, count, error))
        return PHYFEC_BAD_ARGUMENT;
    const unsigned filler = (unsigned)(groups * width - count);
    const burst_header header = {
        2, true, bits_per_symbol, (unsigned)groups, filler, t->sequences[1], 0};
    uint8_t *all = buffer_reserve(&t->bits, layout_capacity(&header));
    if (all) {
        control_encode(t->layout, &header, control, all);
        for (size_t i = 0; i < count + filler; i++)
            all[CONTROL_CAPACITY + i] = i < count && bits[i];
    }
    return modulate(t, &header, all, samples, error);
}

size_t phyfec_burst_transmitter_read(phyfec_burst_transmitter *transmitter, float *samples,
                                     size_t count)
{
    phyfec_burst_transmitter *t = transmitter;
    const double step = 1 / (double)t->pulse->phases;
    count = size_min(count, t->samples - t->sent);
    t->filters->resample(t->pulse, t->symbols.data, BEFORE - PULSE_REACH + (double)t->sent * step,
                         step, count, (cfloat *)samples);
    t->sent += count;
    return count;
}

void phyfec_burst_transmitter_destroy(phyfec_burst_transmitter *transmitter)
{
    if (transmitter)
        arena_destroy(transmitter->arena);
}

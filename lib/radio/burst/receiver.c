/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The search for preambles never pauses. A burst that was cut short, or whose header lied,
 * therefore hides nothing: the next good header ends it. */
#include "base/sizes.h"
#include "radio/burst/codebook.h"
#include "radio/burst/demodulator.h"

#include <string.h>

/* A preamble this strong is no accident of noise, so a header that fails after it is reported. */
#define CLEAR_PREAMBLE 32

/* In symbols. Up to LOOK_AHEAD stay in the window from one push to the next. */
enum {
    HISTORY = DEMODULATOR_MARGIN + 2,
    LOOK_AHEAD = TRAINING + DEMODULATOR_MARGIN + 1,
    CAPACITY = 4096
};

struct phyfec_burst_receiver {
    arena *arena;
    int64_t samples_per_symbol;
    const filter_kernels *filters;
    sample_window window;
    int64_t inserted; /* silence from finishing, which the caller does not count */
    detector *detector;
    demodulator *open, *spare;
    bool in_burst;
    codebook *codebook;
    phyfec_burst_listener *listener;
    void *user;
};

static phyfec_burst_receiver *build(arena *a, unsigned samples_per_symbol,
                                    phyfec_burst_listener *listener, void *user)
{
    if (!pulse_rate_allowed(a, samples_per_symbol))
        return NULL;
    phyfec_burst_receiver *r = ARENA_NEW(a, phyfec_burst_receiver, 1);
    burst_layout *layout = layout_create(a);
    const unsigned phases = 2 * (64 / samples_per_symbol); /* even, for the detector's halves */
    const pulse_filter *pulse =
        pulse_create(a, samples_per_symbol, phases, 1.0 / samples_per_symbol);
    if (!r || !layout || !pulse)
        return NULL;
    *r = (phyfec_burst_receiver){.arena = a,
                                 .samples_per_symbol = samples_per_symbol,
                                 .filters = KERNEL_PICK(filter_ops, arena_isa(a)),
                                 .window = {ARENA_NEW(a, cfloat, CAPACITY * samples_per_symbol),
                                            -HISTORY * (int64_t)samples_per_symbol, 0},
                                 .detector = detector_create(a, layout, pulse, samples_per_symbol),
                                 .open = demodulator_create(a, layout, pulse, samples_per_symbol),
                                 .spare = demodulator_create(a, layout, pulse, samples_per_symbol),
                                 .codebook = codebook_create(a, listener, user),
                                 .listener = listener,
                                 .user = user};
    return r;
}

phyfec_burst_receiver *phyfec_burst_receiver_create(unsigned samples_per_symbol,
                                                    phyfec_burst_listener *listener, void *user,
                                                    phyfec_error *error)
{
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, error);
    return a ? arena_finish(a, build(a, samples_per_symbol, listener, user)) : NULL;
}

phyfec_status phyfec_burst_receiver_add_code(phyfec_burst_receiver *receiver, const char *code,
                                             phyfec_error *error)
{
    return codebook_add(receiver->codebook, code, error);
}

static void end_burst(phyfec_burst_receiver *r)
{
    if (!r->in_burst)
        return;
    r->in_burst = false;
    phyfec_burst burst;
    const float *soft = demodulator_end(r->open, &burst);
    burst.start -= r->inserted;
    codebook_deliver(r->codebook, demodulator_header(r->open), soft, &burst);
}

static void report_header_failure(phyfec_burst_receiver *r, const preamble *found)
{
    const double share = fmin(found->strength / PREAMBLE, 0.9999); /* of the power received */
    const phyfec_burst burst = {.outcome = PHYFEC_BURST_HEADER_FAILED,
                                .start = (int64_t)found->start - r->inserted,
                                .frequency = found->frequency / (double)r->samples_per_symbol,
                                .snr_db = 10 * log10(share / (1 - share))};
    r->listener(r->user, &burst);
}

static void try_preamble(phyfec_burst_receiver *r, const preamble *found)
{
    demodulator *next = r->spare;
    if (demodulator_begin(next, &r->window, found)) {
        end_burst(r);
        r->spare = r->open;
        r->open = next;
        r->in_burst = true;
        detector_skip(r->detector, found->start + (double)(PREAMBLE * r->samples_per_symbol));
    } else if (found->strength > CLEAR_PREAMBLE) {
        report_header_failure(r, found);
    }
}

static void process(phyfec_burst_receiver *r)
{
    const int64_t limit = r->window.end - LOOK_AHEAD * r->samples_per_symbol;
    for (;;) {
        if (r->in_burst && demodulator_advance(r->open, &r->window))
            end_burst(r);
        preamble found;
        if (!detector_next(r->detector, &r->window, limit, &found))
            return;
        try_preamble(r, &found);
    }
}

/* Drops the samples that are done with when the window is full, and returns the room left. */
static size_t make_room(phyfec_burst_receiver *r)
{
    sample_window *w = &r->window;
    const int64_t capacity = CAPACITY * r->samples_per_symbol;
    if (w->end - w->first == capacity) {
        int64_t first = detector_sample(r->detector) - HISTORY * r->samples_per_symbol;
        if (r->in_burst && demodulator_sample(r->open) < first)
            first = demodulator_sample(r->open);
        memmove(w->samples, w->samples + (first - w->first),
                (size_t)(w->end - first) * sizeof *w->samples);
        w->first = first;
    }
    return (size_t)(capacity - (w->end - w->first));
}

void phyfec_burst_receiver_push(phyfec_burst_receiver *receiver, const float *samples, size_t count)
{
    sample_window *w = &receiver->window;
    while (count) {
        const size_t taken = size_min(count, make_room(receiver));
        receiver->filters->clean((const cfloat *)samples, taken, w->samples + (w->end - w->first));
        w->end += (int64_t)taken;
        samples += 2 * taken;
        count -= taken;
        process(receiver);
    }
}

void phyfec_burst_receiver_finish(phyfec_burst_receiver *receiver)
{
    static const float silence[2 * GROUP * PHYFEC_BURST_MAX_SAMPLES_PER_SYMBOL];
    const int64_t group = GROUP * receiver->samples_per_symbol, groups = LOOK_AHEAD / GROUP + 2;
    for (int64_t i = 0; i < groups; i++)
        phyfec_burst_receiver_push(receiver, silence, (size_t)group);
    end_burst(receiver);
    codebook_flush(receiver->codebook);
    receiver->inserted += groups * group;
}

void phyfec_burst_receiver_destroy(phyfec_burst_receiver *receiver)
{
    if (receiver)
        arena_destroy(receiver->arena);
}

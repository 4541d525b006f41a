/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The search for preambles never pauses. A burst that was cut short, or whose header lied,
 * therefore hides nothing: the next good header ends it. */
#include "base/sizes.h"
#include "radio/burst/codebook.h"
#include "radio/burst/control.h"
#include "radio/burst/demodulator.h"
#include "radio/burst/diagnosis.h"

/* A preamble this strong is no accident of noise, so a header that fails after it is reported. */
#define CLEAR_PREAMBLE 64

struct phyfec_burst_receiver {
    arena *arena;
    const burst_layout *layout;
    sample_window *window;
    int64_t inserted; /* silence from finishing, which the caller does not count */
    detector *detector;
    demodulator *open, *spare;
    bool in_burst, swapped;
    codebook *codebook;
    phyfec_burst_listener *listener;
    void *user;
    survey *survey;
    burst_tally tally;
    char diagnosis[200];
};

typedef struct {
    phyfec_burst burst; /* first, so that a pointer to it leads here */
    phyfec_burst_details details;
} detailed_burst;

const phyfec_burst_details *phyfec_burst_describe(const phyfec_burst *burst)
{
    return &((const detailed_burst *)burst)->details;
}

static void report_detailed(phyfec_burst_receiver *r, detailed_burst *whole)
{
    whole->details.swapped = r->swapped;
    tally_add(&r->tally, &whole->burst);
    r->listener(r->user, &whole->burst);
}

static void report(void *receiver, const phyfec_burst *burst)
{
    report_detailed(receiver, &(detailed_burst){.burst = *burst});
}

static phyfec_burst_receiver *build(arena *a, unsigned samples_per_symbol,
                                    phyfec_burst_listener *listener, void *user)
{
    if (!pulse_rate_allowed(a, samples_per_symbol))
        return NULL;
    phyfec_burst_receiver *r = ARENA_NEW(a, phyfec_burst_receiver, 1);
    const burst_layout *layout = layout_create(a);
    tone_finder *tones = tone_finder_create(a);
    if (!r || !layout || !tones)
        return NULL;
    *r = (phyfec_burst_receiver){.arena = a,
                                 .layout = layout,
                                 .window = window_create(a, samples_per_symbol, DETECTOR_HISTORY),
                                 .detector = detector_create(a, layout, tones),
                                 .open = demodulator_create(a, layout, tones),
                                 .spare = demodulator_create(a, layout, tones),
                                 .codebook = codebook_create(a, report, r),
                                 .listener = listener,
                                 .user = user,
                                 .survey = survey_create(a)};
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

static void to_callers_samples(const phyfec_burst_receiver *r, phyfec_burst *burst)
{
    burst->start = burst->start * r->window->samples_per_symbol / 2 - r->inserted;
    burst->frequency *= 2.0 / r->window->samples_per_symbol;
}

static void report_coded(phyfec_burst_receiver *r, const burst_header *header, const float *soft,
                         phyfec_burst burst)
{
    phyfec_burst_control control;
    phyfec_burst_details details = {0};
    burst.outcome = PHYFEC_BURST_HEADER_FAILED;
    if (control_decode(r->layout, header, soft, &control)) {
        const size_t skipped = size_min(burst.symbol_count, CONTROL_CAPACITY / 2);
        burst.outcome = PHYFEC_BURST_UNKNOWN_CODE;
        burst.symbols += 2 * skipped;
        burst.symbol_count -= skipped;
        details.control = &control;
        details.llrs = soft + CONTROL_CAPACITY;
        details.llr_count = layout_capacity(header) - CONTROL_CAPACITY - header->bytes;
    }
    report_detailed(r, &(detailed_burst){burst, details});
}

/* Takes the open burst as far as a sample, and reports it if it is whole or has `ended` there. */
static void advance(phyfec_burst_receiver *r, int64_t end, bool ended)
{
    sample_window part = *r->window;
    part.end = end;
    if (!r->in_burst || !(demodulator_advance(r->open, &part, ended) || ended))
        return;
    r->in_burst = false;
    phyfec_burst burst;
    const float *soft = demodulator_end(r->open, &burst);
    const burst_header *header = demodulator_header(r->open);
    to_callers_samples(r, &burst);
    if (header->coded)
        report_coded(r, header, soft, burst);
    else
        codebook_deliver(r->codebook, header, soft, &burst);
}

static void report_header_failure(phyfec_burst_receiver *r, const preamble *found)
{
    const double most = 2.0 * GROUP * (double)found->format->preamble_groups;
    const double share = fmin(found->strength / most, 0.9999); /* of the power received */
    phyfec_burst burst = {.outcome = PHYFEC_BURST_HEADER_FAILED,
                          .start = found->start,
                          .frequency = found->frequency,
                          .snr_db = 10 * log10(2 * share / (1 - share))};
    to_callers_samples(r, &burst);
    report(r, &burst);
}

static void try_preamble(phyfec_burst_receiver *r, const preamble *found)
{
    const int64_t heard = found->start + 2 * GROUP * (int64_t)found->format->training_groups;
    demodulator *next = r->spare;
    advance(r, heard, false);
    if (demodulator_begin(next, r->window, found, &r->swapped)) {
        advance(r, heard, true);
        r->spare = r->open;
        r->open = next;
        r->in_burst = true;
        detector_confirm(
            r->detector, found,
            GROUP * (found->format->training_groups + layout_groups(demodulator_header(next))));
    } else if (found->strength > CLEAR_PREAMBLE) {
        report_header_failure(r, found);
    }
}

static const cfloat *take(phyfec_burst_receiver *r, const cfloat *samples, size_t count)
{
    int64_t needed = detector_sample(r->detector) - DETECTOR_HISTORY / 2;
    if (r->in_burst && demodulator_sample(r->open) < needed)
        needed = demodulator_sample(r->open);
    const cfloat *cleaned = window_take(r->window, samples, count, needed);
    for (preamble found; detector_next(r->detector, r->window, &found);)
        try_preamble(r, &found);
    advance(r, r->window->end, false);
    return cleaned;
}

void phyfec_burst_receiver_push(phyfec_burst_receiver *receiver, const float *samples, size_t count)
{
    for (size_t done = 0, piece; done < count; done += piece) {
        piece = size_min(count - done, WINDOW_PIECE);
        survey_take(receiver->survey, take(receiver, (const cfloat *)samples + done, piece), piece);
    }
}

void phyfec_burst_receiver_finish(phyfec_burst_receiver *receiver)
{
    static const cfloat silence[CHIPS];
    const size_t count = (MAX_TRAINING + 2 * CHIPS) * receiver->window->samples_per_symbol;
    for (size_t done = 0; done < count; done += CHIPS)
        take(receiver, silence, CHIPS);
    advance(receiver, receiver->window->end, true);
    codebook_flush(receiver->codebook);
    receiver->inserted += (int64_t)count;
}

const char *phyfec_burst_receiver_diagnose(phyfec_burst_receiver *receiver, bool restart)
{
    phyfec_burst_receiver *r = receiver;
    diagnose(&r->tally, survey_read(r->survey), r->window->samples_per_symbol, r->diagnosis,
             sizeof r->diagnosis);
    if (restart) {
        r->tally = (burst_tally){0};
        survey_restart(r->survey);
    }
    return r->diagnosis;
}

void phyfec_burst_receiver_destroy(phyfec_burst_receiver *receiver)
{
    if (receiver)
        arena_destroy(receiver->arena);
}

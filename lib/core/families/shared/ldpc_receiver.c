/* SPDX-License-Identifier: GPL-3.0-or-later */
/* An LDPC frame from its soft values to its verdict. */
#include "families/shared/ldpc.h"

#include <string.h>

/* Where the sent bits go to be quantised: in one piece they need no moving afterwards. */
static int8_t *sent_values(const ldpc_coder *coder)
{
    const column_runs *sent = &coder->guard->sent;
    return sent->count == 1 ? coder->values + sent->runs->start : coder->received;
}

static void spread(const ldpc_coder *coder)
{
    if (coder->guard->sent.count > 1)
        runs_scatter(&coder->guard->sent, coder->received, coder->values);
}

static size_t unknown_bits(const guard_layout *g)
{
    return g->information.total - g->shortened_bits;
}

/* Leaves the decoder's input in `values`. */
static soft_level read_frame(const ldpc_coder *coder, const code_frame *frame)
{
    const guard_layout *g = coder->guard;
    const soft_level level = ldpc_quantise(coder->engine->soft, frame->soft, g->sent.total,
                                           unknown_bits(g), sent_values(coder));
    spread(coder);
    return level;
}

static void test_margin(const ldpc_coder *coder, const code_frame *frame, soft_level level)
{
    phyfec_result *result = frame->result;
    engine_complete(coder->engine, coder->word);
    coder->engine->soft->quantise(frame->soft, coder->guard->sent.total, level, MARGIN_TYPICAL,
                                  MARGIN_LIMIT, sent_values(coder));
    spread(coder);
    if (margin_start(coder->margin, coder->values, level.known + coder->guard->shortened_bits,
                     coder->word, result->iterations)) {
        read_frame(coder, frame);
        margin_challenge(coder->margin, coder->values, coder->word);
    }
    margin_judge(coder->margin, result);
}

/* What is known of a frame before it is decoded. */
typedef struct {
    soft_level level;
    sign_guess sign;
} sighting;

static sighting sight(const ldpc_coder *coder, const code_frame *frame)
{
    const soft_level level = read_frame(coder, frame);
    return (sighting){level, coder->inversion ? inversion_guess(coder->inversion, coder->values)
                                              : SIGN_UPRIGHT};
}

static bool extract(const ldpc_coder *coder, const code_frame *frame)
{
    const bool intact =
        guard_extract(coder->guard, coder->word, frame->payload, &frame->result->block_id);
    if (coder->basis)
        basis_undo(coder->basis, frame->payload);
    return intact;
}

/* Settles a frame that has too little signal to fix a codeword, or plainly the opposite sign. */
static bool settle_unfit(const ldpc_coder *coder, const code_frame *frame, sighting seen)
{
    phyfec_result *result = frame->result;
    if (seen.level.known < unknown_bits(coder->guard)) {
        for (size_t i = 0; i < coder->guard->n; i++)
            coder->word[i] = coder->values[i] > 0;
        result->verdict = PHYFEC_NO_SIGNAL;
    } else if (seen.sign == SIGN_INVERTED) {
        result->iterations =
            inversion_decode(coder->inversion, coder->values, coder->iterations, coder->word)
                .iterations;
        result->verdict = PHYFEC_PARITY_FAILED;
        findings_set(frame->findings, PHYFEC_FINDING_INVERTED, 1);
    } else {
        return false;
    }
    extract(coder, frame);
    return true;
}

/* The verdict on the codeword in `word`, before its guard is read. */
static phyfec_verdict test_sync(const ldpc_coder *coder, const code_frame *frame, sighting seen,
                                int iterations)
{
    if (seen.sign == SIGN_IN_DOUBT &&
        inversion_wins(coder->inversion, coder->values, iterations, coder->word)) {
        findings_set(frame->findings, PHYFEC_FINDING_INVERTED, 1);
        return PHYFEC_PARITY_FAILED;
    }
    const int slip =
        coder->slip ? slip_find(coder->slip, coder->values, seen.level.known, coder->word) : 0;
    if (!slip)
        return PHYFEC_OK;
    findings_set(frame->findings, PHYFEC_FINDING_SLIP, (float)slip);
    return PHYFEC_FALSE_DETECTION;
}

static void settle(const ldpc_coder *coder, const code_frame *frame, sighting seen,
                   ldpc_outcome outcome)
{
    phyfec_result *result = frame->result;
    result->iterations = outcome.iterations;
    result->verdict = outcome.verdict == PHYFEC_OK
                          ? test_sync(coder, frame, seen, outcome.iterations)
                          : outcome.verdict;
    const bool intact = extract(coder, frame);
    if (result->verdict == PHYFEC_OK && !intact)
        result->verdict = PHYFEC_FALSE_DETECTION;
    if (result->verdict == PHYFEC_OK && coder->margin)
        test_margin(coder, frame, seen.level);
}

void ldpc_coder_decode(void *state, const code_frame *frame)
{
    const ldpc_coder *coder = state;
    const sighting seen = sight(coder, frame);
    if (!settle_unfit(coder, frame, seen))
        settle(coder, frame, seen,
               engine_decode(coder->engine, coder->values, coder->iterations, coder->word));
}

/* The coder's `values` are those of the lane in hand. */
typedef struct {
    ldpc_coder *coder;
    const code_frame *first;
    sighting seen[MOST_LANES];
} batch;

static code_frame take_lane(const batch *b, size_t index, size_t lane)
{
    const guard_layout *g = b->coder->guard;
    b->coder->values = b->coder->lane_values[lane];
    return code_frame_skip(*b->first, index, g->sent.total, guard_payload_bits(g));
}

static const int8_t *fetch(void *user, size_t index, size_t lane)
{
    batch *b = user;
    const code_frame frame = take_lane(b, index, lane);
    b->seen[lane] = sight(b->coder, &frame);
    return settle_unfit(b->coder, &frame, b->seen[lane]) ? NULL : b->coder->values;
}

static void deliver(void *user, size_t index, size_t lane, ldpc_outcome outcome)
{
    const batch *b = user;
    const code_frame frame = take_lane(b, index, lane);
    settle(b->coder, &frame, b->seen[lane], outcome);
}

size_t ldpc_coder_decode_batch(void *state, const code_frame *first, size_t count)
{
    batch b;
    b.coder = state;
    b.first = first;
    const ldpc_frames frames = {fetch, deliver, &b, b.coder->word};
    return b.coder->batch && ldpc_batch_decode(b.coder->batch, &frames, count, b.coder->iterations)
               ? count
               : 0;
}

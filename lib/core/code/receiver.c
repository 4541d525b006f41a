/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What happens to a frame of any family on its way to a result: descrambling, the family's decoder,
 * a second look at other scales, and the opposite sign. */
#include "base/rescale.h"
#include "base/sizes.h"
#include "code/object.h"

#include <math.h>
#include <string.h>

#define BATCH_FRAMES 256
#define BATCH_VALUES (1 << 17)

/* An unchecked word that fits less well than this met its noise at a scale that could resolve it.
 */
#define SUSPICIOUS_FIT 0.96f

void code_prepare_receiver(arena *a, const key_values *keys, phyfec_code *code)
{
    const size_t n = code->info.coded_bits, k = code->info.payload_bits;
    const bool any = keys_is(keys, "polarity", "any");
    const code_family *family = code->family;
    const bool rescales = code->rescales =
        family->scaling != SCALE_SETTLED &&
        !(family->settles_scale && family->settles_scale(code->workers->state));
    code->scrambler = scrambler_read(a, keys, n);
    if (keys_exist(keys, "min_reliability"))
        code->min_reliability = (float)keys_real(keys, "min_reliability");
    code->batch = size_max(1, size_min(BATCH_FRAMES, BATCH_VALUES / n));
    for (code_worker *w = code->workers; w < code->workers + code->threads; w++) {
        w->prepared = ARENA_NEW(a, float, scrambler_is_idle(&code->scrambler) ? 0 : code->batch *n);
        w->inverted = ARENA_NEW(a, float, any ? n : 0);
        w->trial = ARENA_NEW(a, float, rescales ? n : 0);
        w->payloads[0] = ARENA_NEW(a, uint8_t, any ? k : 0);
        w->payloads[1] = ARENA_NEW(a, uint8_t, rescales ? k : 0);
        w->coded = ARENA_NEW(a, uint8_t, rescales ? n : 0);
    }
    if (!any || !arena_ok(a))
        return;
    if (!code_tells_sign(a, code))
        arena_refuse(a, "polarity=any, but this code cannot tell: an inverted frame passes its "
                        "checks too. `phyfec info` names a key that cures it");
    uint8_t *ones = ARENA_NEW(a, uint8_t, n);
    code->to_invert = ones ? memset(ones, 1, n) : NULL;
}

/* Another decoding of a frame, with outputs of its own. */
typedef struct {
    code_frame frame;
    phyfec_result result;
    float findings[FINDING_COUNT];
} trial;

static void run_trial(const phyfec_code *code, const code_worker *w, phyfec_soft soft, uint64_t id,
                      uint8_t *payload, trial *t)
{
    *t = (trial){.frame = {soft, payload, &t->result, id, NULL, {t->findings, FINDING_COUNT}}};
    code->family->decode(w->state, &t->frame);
}

static void adopt(const phyfec_code *code, const trial *t, const code_frame *frame)
{
    memcpy(frame->payload, t->frame.payload, code->info.payload_bits);
    *frame->result = t->result;
    for (size_t i = 0; i < FINDING_COUNT; i++)
        findings_set(frame->findings, i, t->findings[i]);
}

static phyfec_verdict verdict_of(const phyfec_code *code, const code_frame *frame, size_t segment)
{
    return code->info.segments > 1 ? (phyfec_verdict)frame->result->segment_verdict[segment]
                                   : frame->result->verdict;
}

/* How many more segments `other` has accepted than `frame`. */
static int gain_in_segments(const phyfec_code *code, const code_frame *other,
                            const code_frame *frame)
{
    int gain = 0;
    for (size_t i = 0; i < code->info.segments; i++)
        gain += phyfec_verdict_accepted(verdict_of(code, other, i)) -
                phyfec_verdict_accepted(verdict_of(code, frame, i));
    return gain;
}

/* The first segments that are `ok` may have been handed out already. */
static bool keeps_final_segments(const phyfec_code *code, const code_frame *other,
                                 const code_frame *frame)
{
    size_t bits = 0;
    for (size_t i = 0; i < code->info.segments && verdict_of(code, frame, i) == PHYFEC_OK; i++) {
        if (verdict_of(code, other, i) != PHYFEC_OK)
            return false;
        bits += code->info.segment_bits[i];
    }
    return !memcmp(other->payload, frame->payload, bits);
}

/* The total magnitude, each clipped at `limit`, of the values that a frame's word goes against. */
static double misfit(const phyfec_code *code, const code_worker *w, const code_frame *frame,
                     phyfec_soft soft, double limit)
{
    if (code->family->encode_found)
        code->family->encode_found(w->state, frame->payload, frame->result, w->coded);
    else
        code->family->encode(w->state, frame->payload, frame->id, w->coded);
    double sum = 0;
    for (size_t i = 0; i < code->info.coded_bits; i++) {
        const double against = w->coded[i] ? -soft_at(soft, i) : soft_at(soft, i);
        sum += against <= 0 ? 0 : against < limit ? against : limit;
    }
    return sum;
}

/* A word that passed, but not min_reliability. Were it given other scales, noise would have more
 * tries at that limit. */
static bool fits_poorly(const phyfec_code *code, const phyfec_result *result)
{
    return result->verdict == PHYFEC_AMBIGUOUS && result->reliability < code->min_reliability;
}

static bool is_better(const phyfec_code *code, const code_worker *w, const code_frame *other,
                      const code_frame *frame, double limit)
{
    const int gain = gain_in_segments(code, other, frame);
    if (gain < 0 || !keeps_final_segments(code, other, frame))
        return false;
    if (!phyfec_verdict_accepted(frame->result->verdict) && fits_poorly(code, other->result))
        return true;
    return gain > 0 || (phyfec_verdict_accepted(other->result->verdict) &&
                        misfit(code, w, other, frame->soft, limit) <
                            misfit(code, w, frame, frame->soft, limit));
}

static bool is_settled(const phyfec_code *code, const phyfec_result *result)
{
    return result->verdict == PHYFEC_OK || result->verdict == PHYFEC_FALSE_DETECTION ||
           fits_poorly(code, result);
}

static bool deserves_second_look(const phyfec_code *code, const phyfec_result *result)
{
    return !is_settled(code, result) && code->rescales &&
           (result->verdict != PHYFEC_UNCHECKED || result->reliability > SUSPICIOUS_FIT);
}

static void look_again(const phyfec_code *code, const code_worker *w, const code_frame *frame)
{
    const soft_kernels *kernels = code->scrambler.kernels;
    const size_t n = code->info.coded_bits;
    const rescale_plan plan = rescale_plan_for(kernels, frame->soft, n, code->info.payload_bits,
                                               code->family->scaling == SCALE_FITTED);
    for (size_t i = 0; i < plan.count && !is_settled(code, frame->result); i++) {
        trial t;
        kernels->scale(frame->soft, n, plan.gains[i], w->trial);
        run_trial(code, w, soft_llrs(w->trial), frame->id, w->payloads[1], &t);
        if (is_better(code, w, &t.frame, frame, (double)SOFT_OUTLIER_RATIO * plan.typical))
            adopt(code, &t, frame);
    }
}

static phyfec_soft invert(const phyfec_code *code, const code_worker *w, phyfec_soft soft)
{
    code->scrambler.kernels->flip(soft, code->info.coded_bits, code->to_invert, w->inverted);
    for (size_t i = 0; code->certainties_are_ours && i < code->info.coded_bits; i++)
        w->inverted[i] = isinf(w->inverted[i]) ? -w->inverted[i] : w->inverted[i];
    return (phyfec_soft){w->inverted, soft.type};
}

/* A list can get the wrong sign past a short CRC, so where there is a fit to compare, both are
 * tried. */
static void try_other_sign(const phyfec_code *code, const code_worker *w, const code_frame *frame)
{
    const bool accepted = phyfec_verdict_accepted(frame->result->verdict);
    if (accepted && !(code->info.figures & FIGURE(RELIABILITY)))
        return;
    trial t;
    run_trial(code, w, invert(code, w, frame->soft), frame->id, w->payloads[0], &t);
    if (deserves_second_look(code, &t.result))
        look_again(code, w, &t.frame);
    const int gain = gain_in_segments(code, &t.frame, frame);
    if (gain > 0 || (!gain && accepted && t.result.reliability > frame->result->reliability)) {
        t.findings[PHYFEC_FINDING_INVERTED] = 1;
        adopt(code, &t, frame);
    }
}

static void decode_prepared(const phyfec_code *code, const code_worker *w, code_frame frame,
                            size_t count)
{
    const code_family *family = code->family;
    while (count) {
        size_t done =
            count > 1 && family->decode_batch ? family->decode_batch(w->state, &frame, count) : 0;
        if (!done) {
            family->decode(w->state, &frame);
            done = 1;
        }
        for (count -= done; done--; frame = code_skip(code, frame, 1)) {
            if (deserves_second_look(code, frame.result))
                look_again(code, w, &frame);
            if (code->to_invert)
                try_other_sign(code, w, &frame);
        }
    }
}

void code_decode_frames(const phyfec_code *code, const code_worker *w, code_frame first,
                        size_t count)
{
    const size_t n = code->info.coded_bits;
    memset(first.result, 0, count * sizeof *first.result);
    if (first.findings.width)
        memset(first.findings.values, 0, count * first.findings.width * sizeof(float));
    if (code->to_invert)
        first.listener = NULL; /* nothing is final until both signs have been tried */
    if (scrambler_is_idle(&code->scrambler)) {
        decode_prepared(code, w, first, count);
        return;
    }
    const phyfec_soft room = {w->prepared, code->scrambler.llr > 0 ? SOFT_LLR : first.soft.type};
    for (size_t done = 0; done < count; done += code->batch) {
        const size_t part = size_min(code->batch, count - done);
        code_frame frame = code_skip(code, first, done);
        for (size_t i = 0; i < part; i++)
            scrambler_receive(&code->scrambler, 0, n, phyfec_soft_skip(frame.soft, i * n),
                              (void *)phyfec_soft_skip(room, i * n).values);
        frame.soft = room;
        decode_prepared(code, w, frame, part);
    }
}

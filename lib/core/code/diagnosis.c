/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Trial decodings that tell something about a code or about its input. */
#include "base/random.h"
#include "base/sizes.h"
#include "code/object.h"

#include <stdio.h>

#define MOST_SLIP 8
#define HINT_FRAMES 3
#define SIGN_TRIALS 5

typedef struct {
    phyfec_code *code;
    float *soft;
    uint8_t *payload;
    phyfec_result result;
    float findings[FINDING_COUNT];
} bench;

static bool make_bench(arena *a, phyfec_code *code, bench *b)
{
    *b = (bench){.code = code,
                 .soft = ARENA_NEW(a, float, code->info.coded_bits),
                 .payload = ARENA_NEW(a, uint8_t, code->info.payload_bits)};
    return b->soft && b->payload;
}

/* Leaves the code's counts and its memory of IDs alone. */
static phyfec_verdict decode(bench *b)
{
    code_decode_frames(b->code, b->code->workers,
                       (code_frame){phyfec_soft_float32(b->soft), b->payload, &b->result, 0, NULL,
                                    (findings){b->findings, FINDING_COUNT}},
                       1);
    return b->result.verdict;
}

phyfec_verdict code_try(phyfec_code *code, phyfec_soft soft, uint8_t *payload)
{
    phyfec_result result;
    code_decode_frames(code, code->workers,
                       (code_frame){.soft = soft, .payload = payload, .result = &result}, 1);
    return result.verdict;
}

bool code_tells_sign(arena *a, phyfec_code *code)
{
    const phyfec_code_info *info = &code->info;
    uint8_t *coded = ARENA_NEW(a, uint8_t, info->coded_bits);
    bench b;
    if (!coded || !make_bench(a, code, &b))
        return false;
    for (uint64_t round = 0, state = 1; round < SIGN_TRIALS; round++) {
        for (size_t i = 0; i < info->payload_bits; i++)
            b.payload[i] = random_next(&state) & !(info->taken_as_zero && info->taken_as_zero[i]);
        code->family->encode(code->workers->state, b.payload, 0, coded);
        scrambler_send(&code->scrambler, 0, info->coded_bits, coded);
        for (size_t i = 0; i < info->coded_bits; i++)
            b.soft[i] = coded[i] ? -1 : 1;
        const bool accepted = phyfec_verdict_accepted(decode(&b));
        if (!accepted || (info->figures & FIGURE(RELIABILITY) && b.result.reliability < 0.999f))
            return true;
    }
    return false;
}

/* An all-ones word has no negative value either, but no zero, and is accepted. */
static bool looks_like_hard_bits(phyfec_soft soft, size_t count, bool rejected)
{
    size_t positive = 0;
    for (size_t i = 0; i < count; i++) {
        if (soft_at(soft, i) < 0)
            return false;
        positive += soft_at(soft, i) > 0;
    }
    return count >= 16 && positive && (rejected || positive < count);
}

/* Whether each frame is `ok` once it is turned by `sign` and moved back from `slip` bits late. */
static bool all_pass(bench *b, phyfec_soft soft, size_t frames, float sign, int slip)
{
    const size_t n = b->code->info.coded_bits;
    for (size_t frame = 0; frame < frames; frame++) {
        for (size_t i = 0; i < n; i++) {
            const size_t from = frame * n + i - (size_t)slip; /* wraps past the end if before 0 */
            b->soft[i] = from < frames * n ? sign * soft_at(soft, from) : 0;
        }
        if (decode(b) != PHYFEC_OK)
            return false;
    }
    return true;
}

static int find_slip(bench *b, phyfec_soft soft, size_t frames)
{
    if (!all_pass(b, soft, 1, 1, 0) && b->findings[PHYFEC_FINDING_SLIP] != 0)
        return (int)b->findings[PHYFEC_FINDING_SLIP];
    for (int size = 1; size <= MOST_SLIP; size++)
        for (int slip = -size; slip <= size; slip += 2 * size)
            if (all_pass(b, soft, frames, 1, slip))
                return slip;
    return 0;
}

static phyfec_hint try_causes(bench *b, phyfec_soft soft, size_t frames, char *text, size_t size)
{
    if (all_pass(b, soft, frames, -1, 0)) {
        snprintf(text, size,
                 "the frames decode with the opposite sign: soft values must be positive "
                 "for 1, or add polarity=any to the code");
        return PHYFEC_HINT_INVERTED;
    }
    const int slip = find_slip(b, soft, frames);
    if (!slip)
        return PHYFEC_HINT_NONE;
    snprintf(text, size, "the stream has slipped: its frames seem to be cut %d bit%s %s",
             slip < 0 ? -slip : slip, slip * slip > 1 ? "s" : "", slip < 0 ? "early" : "late");
    return PHYFEC_HINT_SLIP;
}

phyfec_hint phyfec_code_hint(phyfec_code *code, phyfec_soft soft, size_t frames,
                             const phyfec_result *results, char *text, size_t size)
{
    size_t rejected = 0;
    for (size_t i = 0; i < frames; i++)
        rejected += !phyfec_verdict_accepted(results[i].verdict);
    const bool mostly_rejected = frames && 4 * rejected > frames;
    if (looks_like_hard_bits(soft, frames * code->info.coded_bits, mostly_rejected)) {
        snprintf(text, size,
                 "no soft value is negative, as with hard bits: a 0 must be negative, so "
                 "give 2 x bit - 1");
        return PHYFEC_HINT_HARD_BITS;
    }
    size_t first = 0;
    while (first < frames && phyfec_verdict_accepted(results[first].verdict))
        first++;
    arena *a = mostly_rejected ? arena_create(NULL, code->info.isa, NULL) : NULL;
    bench b;
    const phyfec_hint hint =
        a && make_bench(a, code, &b)
            ? try_causes(&b, phyfec_soft_skip(soft, first * code->info.coded_bits),
                         size_min(frames - first, HINT_FRAMES), text, size)
            : PHYFEC_HINT_NONE;
    arena_destroy(a);
    return hint;
}

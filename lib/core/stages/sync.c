/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A place's score is the log-likelihood ratio, in nats, of the word against random bits there, at
 * the scale of a frame near the code's threshold. While the word is where it is due, nothing else
 * is looked at, so one inside a frame does no harm. */
#include "base/sizes.h"
#include "code/code.h"

#include <math.h>
#include <phyfec/sync.h>
#include <string.h>

#define LEAST_BITS 8
#define LN_2 0.6931472f
#define KEEP 1           /* the score at which the word that is due counts as seen */
#define LEAST_MATCH 0.5f /* of the magnitude, below which a place is not scored */
#define ROTATION_COST 1.5f
#define HELD_PERIODS 5
#define LARGEST 1e30f

/* Bit 0 negates. The rest is 0, or for a quarter turn of QPSK 1 plus the parity of the values that
 * start a symbol. */
enum { TURNS = 6 };

typedef struct {
    uint64_t at; /* of the word */
    int turn;
} place;

typedef enum { FOUND, NONE, WAITING } outcome;

struct phyfec_sync {
    arena *arena;
    phyfec_code *code;
    size_t word_bits, period;
    float signs[PHYFEC_MAX_SYNC_BITS];
    float mean_llr, worth_trying, sure_alone, sure_of_two;
    float *values, *trial;
    uint8_t *payload;
    uint64_t base, end; /* of the values held */
    bool ended, checks;

    bool locked, verified, tried;
    place due;
    uint64_t from, scan; /* where a search starts, and how far it has come */
};

size_t phyfec_sync_word(const char *text, uint8_t bits[PHYFEC_MAX_SYNC_BITS], phyfec_error *error)
{
    const bool hex = text[0] == '0' && (text[1] == 'x' || text[1] == 'X');
    const char *digits = hex ? text + 2 : text;
    const size_t width = hex ? 4 : 1, count = width * strlen(digits);
    if (digits[strspn(digits, hex ? "0123456789abcdefABCDEF" : "01")] || count < LEAST_BITS ||
        count > PHYFEC_MAX_SYNC_BITS) {
        error_set(error, PHYFEC_BAD_ARGUMENT,
                  "sync_word=%.40s is not %d to %d bits, in hexadecimal with 0x or as 0s and 1s",
                  text, LEAST_BITS, PHYFEC_MAX_SYNC_BITS);
        return 0;
    }
    for (size_t i = 0; i < count; i++) {
        const int digit = digits[i / width], value = digit <= '9' ? digit - '0' : digit % 32 + 9;
        bits[i] = value >> (width - 1 - i % width) & 1;
    }
    return count;
}

static void set_thresholds(phyfec_sync *s, const phyfec_code_info *info)
{
    const float rate = (float)info->payload_bits / (float)info->coded_bits;
    const float most = (float)s->word_bits * LN_2, usual = most * fminf(1.3f * rate + 0.05f, 0.8f);
    s->mean_llr = 1.25f * soft_threshold_at(fminf(rate, 0.6f)).mean;
    s->worth_trying = fmaxf(0.4f * usual, 2 * KEEP);
    s->sure_of_two = fmaxf(usual, 0.55f * most);
    s->sure_alone = 0.7f * most;
}

static phyfec_sync *build(arena *a, const char *description, const char *word, phyfec_error *error)
{
    uint8_t bits[PHYFEC_MAX_SYNC_BITS];
    const size_t count = phyfec_sync_word(word, bits, error);
    if (!count)
        arena_refuse(a, "%s", error->message);
    phyfec_code *code = count ? code_create_in(a, description) : NULL;
    phyfec_sync *s = code ? ARENA_NEW(a, phyfec_sync, 1) : NULL;
    if (!s)
        return NULL;
    const phyfec_code_info *info = phyfec_code_describe(code);
    *s = (phyfec_sync){.arena = a,
                       .code = code,
                       .word_bits = count,
                       .period = count + info->coded_bits,
                       .values = ARENA_NEW(a, float, HELD_PERIODS *(count + info->coded_bits)),
                       .trial = ARENA_NEW(a, float, info->coded_bits),
                       .payload = ARENA_NEW(a, uint8_t, info->payload_bits),
                       .checks = true};
    for (size_t i = 0; i < count; i++)
        s->signs[i] = bits[i] ? 1 : -1;
    set_thresholds(s, info);
    return s;
}

phyfec_sync *phyfec_sync_create(const char *description, const char *word, phyfec_error *error)
{
    phyfec_error own;
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, error);
    return a ? arena_finish(a, build(a, description, word, &own)) : NULL;
}

size_t phyfec_sync_push(phyfec_sync *s, const float *values, size_t count)
{
    const uint64_t needed = s->locked ? s->from : s->scan;
    if (s->end - s->base + count > HELD_PERIODS * s->period && needed > s->base + 1) {
        memmove(s->values, s->values + (needed - 1 - s->base),
                (s->end + 1 - needed) * sizeof *values);
        s->base = needed - 1;
    }
    count = size_min(count, HELD_PERIODS * s->period - (s->end - s->base));
    float *to = s->values + (s->end - s->base);
    for (size_t i = 0; i < count; i++) {
        const float value = values[i] == values[i] ? values[i] : 0;
        to[i] = value > LARGEST ? LARGEST : value < -LARGEST ? -LARGEST : value;
    }
    s->end += count;
    return count;
}

static bool starts_symbol(uint64_t index, int turn) { return (index + (turn >= 4)) % 2 == 0; }

static bool has(const phyfec_sync *s, place p, size_t count)
{
    const bool partner = p.turn >= 2 && !s->ended && starts_symbol(p.at + count - 1, p.turn);
    return p.at + count + partner <= s->end;
}

static void read_values(const phyfec_sync *s, place p, size_t count, float *out)
{
    const float sign = p.turn % 2 ? -1 : 1, *in = s->values + (p.at - s->base);
    for (size_t i = 0; p.turn < 2 && i < count; i++)
        out[i] = sign * in[i];
    for (size_t i = 0; p.turn >= 2 && i < count; i++)
        if (starts_symbol(p.at + i, p.turn))
            out[i] = p.at + i + 1 < s->end ? sign * in[i + 1] : 0;
        else
            out[i] = p.at + i > s->base ? -sign * *(in + i - 1) : 0;
}

/* With `either_sign`, the place takes the better. */
static float score(const phyfec_sync *s, place *p, bool either_sign)
{
    float values[PHYFEC_MAX_SYNC_BITS], match = 0, magnitude = 0, sum = 0;
    read_values(s, *p, s->word_bits, values);
    for (size_t i = 0; i < s->word_bits; i++) {
        match += values[i] * s->signs[i];
        magnitude += fabsf(values[i]);
    }
    const float sign = either_sign && match < 0 ? -1 : 1;
    p->turn ^= sign < 0;
    if (sign * match <= LEAST_MATCH * magnitude)
        return -INFINITY;
    for (size_t i = 0; i < s->word_bits; i++) {
        const float llr =
            sign * s->signs[i] * values[i] / magnitude * (float)s->word_bits * s->mean_llr;
        sum += LN_2 + fminf(llr, 0) - log1pf(expf(-fabsf(llr)));
    }
    return sum;
}

static float best_at(const phyfec_sync *s, uint64_t at, place *best)
{
    float most = -INFINITY;
    for (int turn = 0; turn < TURNS; turn += 2) {
        place p = {at, turn};
        const float found = score(s, &p, true) - (turn ? ROTATION_COST : 0);
        if (found > most) {
            most = found;
            *best = p;
        }
    }
    return most;
}

/* Of the word after the frame; -infinity past the stream's end. */
static float next_score(const phyfec_sync *s, place p)
{
    p.at += s->period;
    return has(s, p, s->word_bits) ? score(s, &p, false) : -INFINITY;
}

static bool next_word_is_due(const phyfec_sync *s, place p)
{
    return !s->ended && !has(s, p, s->period + s->word_bits);
}

static void read_frame(const phyfec_sync *s, place p, float *frame)
{
    read_values(s, (place){p.at + s->word_bits, p.turn}, s->period - s->word_bits, frame);
}

/* A frame whose block ID is not the one counted is still a frame. */
static bool decodes(phyfec_sync *s, place p)
{
    read_frame(s, p, s->trial);
    const phyfec_verdict verdict =
        s->checks ? code_try(s->code, phyfec_soft_float32(s->trial), s->payload) : PHYFEC_UNCHECKED;
    s->checks = verdict != PHYFEC_UNCHECKED;
    return verdict == PHYFEC_OK;
}

/* Goes on to the next place before `limit` whose frame decodes, or with `by_words` whose words are
 * proof enough. */
static outcome search(phyfec_sync *s, uint64_t limit, bool by_words)
{
    for (; s->scan < limit; s->scan++) {
        place p = {s->scan, 0};
        if (!has(s, p, s->word_bits + 1))
            return s->ended ? NONE : WAITING;
        const float own = best_at(s, s->scan, &p);
        if (own < s->worth_trying)
            continue;
        if (!has(s, p, s->period))
            return s->ended ? NONE : WAITING;
        const bool good = decodes(s, p), doubtful = by_words && !good && own < s->sure_alone;
        if (doubtful && next_word_is_due(s, p))
            return WAITING;
        if (good || (by_words && (!doubtful || own + next_score(s, p) > s->sure_of_two))) {
            s->due = p;
            s->verified = good;
            return FOUND;
        }
    }
    return NONE;
}

/* Until a frame has decoded, the word may be a false one that recurs. */
static outcome follow(phyfec_sync *s)
{
    if (!has(s, s->due, s->period))
        return s->ended ? NONE : WAITING;
    const bool seen = score(s, &s->due, false) > KEEP;
    if (seen && !s->verified && !s->tried)
        s->verified = decodes(s, s->due);
    s->tried = true;
    if (seen && (s->verified || !s->checks))
        return FOUND;
    const outcome other = s->checks ? search(s, s->due.at + s->period, false) : NONE;
    if (other != NONE || seen)
        return other == NONE ? FOUND : other;
    if (next_word_is_due(s, s->due))
        return WAITING;
    return next_score(s, s->due) > s->worth_trying ? FOUND : NONE; /* the flywheel */
}

static outcome advance(phyfec_sync *s)
{
    for (;;) {
        const outcome next = s->locked ? follow(s) : search(s, UINT64_MAX, true);
        if (next == WAITING || (next == NONE && !s->locked) ||
            (next == FOUND && (s->locked || s->verified)))
            return next;
        s->tried = s->locked = !s->locked;
        s->scan = s->from = s->locked ? s->due.at + 1 : s->from;
        s->from -= s->locked;
    }
}

bool phyfec_sync_pull(phyfec_sync *s, bool ended, float *frame, uint64_t *start)
{
    s->ended = ended;
    if (advance(s) != FOUND)
        return false;
    read_frame(s, s->due, frame);
    *start = s->due.at + s->word_bits;
    s->scan = s->from = s->due.at + s->period / 2; /* a slip may bring the next word early */
    s->due.at += s->period;
    s->locked = true;
    s->tried = false;
    return true;
}

void phyfec_sync_destroy(phyfec_sync *sync)
{
    if (sync)
        arena_destroy(sync->arena);
}

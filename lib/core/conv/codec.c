/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "conv/codec.h"

#include "base/bits.h"
#include "base/sizes.h"
#include "conv/quantise.h"
#include "conv/search.h"

#include <string.h>

/* A word is accepted only once all that tie with it are known to fail the CRC. This many are
 * looked at beyond the list. */
#define TIES_BEYOND_LIST 64

/* A list starts at one word and grows by this factor while none passes. */
#define LIST_GROWTH 8

/* Beyond this a second frame's deltas cost more in the cache than they gain. */
#define MOST_BATCHED_STEPS 2048

struct conv_codec {
    conv_settings settings;
    const conv_trellis *trellis;
    const viterbi_kernels *viterbi;
    const bits_kernels *bits;
    const crc_table *crc; /* or NULL */
    bool checked;
    size_t batch, spare;
    conv_exact *exact; /* one of these two */
    conv_surest *surest;
    conv_shortlist *shortlist;
    uint8_t *block; /* payload and CRC */
    conv_frame frames[CONV_BATCH];
    conv_step_costs *costs[CONV_BATCH];
};

static void create_search(arena *a, conv_codec *c)
{
    const conv_trellis *trellis = c->trellis;
    const size_t starts = size_min(c->settings.starts, trellis->steps);
    const size_t capacity = c->settings.list + c->spare;
    c->batch = !starts && trellis->steps <= MOST_BATCHED_STEPS ? CONV_BATCH : 1;
    if (starts)
        c->surest = conv_surest_create(a, trellis, capacity, starts, c->settings.method);
    else
        c->exact = conv_exact_create(a, trellis, capacity, c->batch);
    c->shortlist = conv_shortlist_create(a, capacity, conv_word_size(trellis));
    for (size_t f = 0; f < c->batch; f++) {
        c->frames[f].soft = ARENA_NEW(a, int8_t, trellis->steps * trellis->outputs);
        c->frames[f].agreement = 1;
        c->costs[f] = ARENA_NEW(a, conv_step_costs, (starts ? 2 : 1) * trellis->steps);
    }
}

conv_codec *conv_codec_create(arena *a, const conv_settings *settings)
{
    const size_t steps = settings->payload_bits + settings->crc.length;
    const conv_trellis *trellis = conv_trellis_create(a, &settings->polynomials, steps);
    conv_codec *c = trellis ? ARENA_NEW(a, conv_codec, 1) : NULL;
    if (!c)
        return NULL;
    c->settings = *settings;
    c->trellis = trellis;
    c->viterbi = KERNEL_PICK(viterbi_ops, arena_isa(a));
    c->bits = KERNEL_PICK(bits_ops, arena_isa(a));
    c->crc = settings->crc.length ? crc_create_custom(a, settings->crc) : NULL;
    c->checked = c->crc && settings->mask_count;
    /* Where every word passes, the best is the answer and one tie is enough to doubt it. */
    c->settings.list = c->checked ? settings->list : 1;
    c->spare = c->checked ? TIES_BEYOND_LIST : 1;
    c->block = ARENA_NEW(a, uint8_t, trellis->steps);
    create_search(a, c);
    return arena_ok(a) ? c : NULL;
}

const conv_trellis *conv_codec_trellis(const conv_codec *codec) { return codec->trellis; }

size_t conv_codec_batch(const conv_codec *codec) { return codec->batch; }

conv_frame *conv_codec_frames(conv_codec *codec) { return codec->frames; }

void conv_frame_read(conv_frame *frame, const soft_kernels *kernels, phyfec_soft soft, size_t count)
{
    const double unit = conv_quantise(kernels, soft, count, frame->soft);
    frame->unit = soft.type == SOFT_LLR ? (float)unit : 0;
}

void conv_codec_encode(conv_codec *codec, const uint8_t *payload, uint32_t mask, uint8_t *coded)
{
    const size_t count = codec->settings.payload_bits;
    memcpy(codec->block, payload, count);
    if (codec->crc)
        bits_write(crc_update(codec->crc, 0, payload, count) ^ codec->settings.masks[0] ^ mask,
                   crc_length(codec->crc), codec->block + count);
    if (codec->trellis->terminated)
        memset(codec->block + codec->trellis->steps - codec->trellis->memory, 0,
               codec->trellis->memory);
    conv_input_to_cells(codec->trellis, codec->block);
    conv_encode(codec->trellis, codec->block, coded);
}

/* Unpacks a word of the shortlist into `block`, and returns the mask on its CRC. */
static uint32_t unpack(conv_codec *c, size_t rank)
{
    /* The arena's slack takes the excess of a whole last vector. */
    c->bits->unpack(c->shortlist->entries[rank].word, round_up(c->trellis->steps, 32), c->block);
    conv_cells_to_input(c->trellis, c->block);
    return c->crc ? crc_mismatch(c->crc, c->block, c->settings.payload_bits) : 0;
}

static bool passes(conv_codec *c, size_t rank)
{
    if (!c->checked)
        return true;
    const uint32_t mask = unpack(c, rank);
    for (size_t i = 0; i < c->settings.mask_count; i++)
        if (mask == c->settings.masks[i])
            return true;
    return false;
}

typedef struct {
    phyfec_verdict verdict;
    size_t rank;
    bool final; /* a longer shortlist would say the same */
} choice;

static choice choose(conv_codec *c)
{
    const conv_shortlist *list = c->shortlist;
    const size_t tried = size_min(list->count, c->settings.list);
    size_t rank = 0;
    while (rank < tried && !passes(c, rank))
        rank++;
    if (rank == tried)
        return (choice){PHYFEC_CRC_FAILED, 0, list->count < list->wanted};
    size_t rival = rank + 1;
    for (; rival < list->count && list->entries[rival].cost == list->entries[rank].cost; rival++)
        if (passes(c, rival))
            return (choice){PHYFEC_AMBIGUOUS, rank, true};
    if (rival == list->count && conv_shortlist_full(list))
        return (choice){PHYFEC_AMBIGUOUS, rank, false};
    return (choice){c->checked ? PHYFEC_OK : PHYFEC_UNCHECKED, rank, true};
}

static void collect(conv_codec *c, size_t frame, size_t wanted, size_t spare)
{
    conv_shortlist_clear(c->shortlist, wanted, spare);
    if (c->exact)
        conv_exact_collect(c->exact, frame, c->shortlist);
    else
        conv_surest_collect(c->surest, c->shortlist);
}

/* An unknown scale matters only near the code's threshold, so the frame is taken to lie there. */
static bool find_start(conv_codec *c, size_t frame, conv_signal signal)
{
    float unit = c->frames[frame].unit;
    if (unit == 0 && signal.known)
        unit = soft_threshold_at(1 / (float)c->trellis->outputs).mean * (float)signal.known /
               (float)signal.magnitude;
    return conv_surest_begin(c->surest, c->costs[frame], c->frames[frame].soft, unit);
}

static choice search(conv_codec *c, size_t frame, conv_signal signal)
{
    const bool has_start = c->exact || find_start(c, frame, signal);
    if (!has_start || signal.known < c->settings.payload_bits) {
        collect(c, frame, 1, 0);
        return (choice){PHYFEC_AMBIGUOUS, 0, true};
    }
    const size_t list = c->settings.list;
    for (size_t wanted = 1;;) {
        collect(c, frame, wanted, c->spare);
        const choice chosen = choose(c);
        if (chosen.final || wanted == list)
            return chosen;
        wanted = 2 * LIST_GROWTH * wanted < list ? LIST_GROWTH * wanted : list;
    }
}

static void settle(conv_codec *c, size_t frame, conv_signal signal, uint8_t *payload,
                   phyfec_result *result)
{
    const choice chosen = search(c, frame, signal);
    const int32_t correlation = -c->shortlist->entries[chosen.rank].cost;
    const float fit = signal.known ? (float)correlation / (float)signal.magnitude : 0;
    result->rank = (int32_t)chosen.rank;
    result->reliability = fit * c->frames[frame].agreement;
    result->verdict = chosen.verdict;
    const float least = c->settings.min_reliability;
    if (!phyfec_verdict_accepted(chosen.verdict))
        result->verdict = signal.known < c->trellis->steps ? PHYFEC_NO_SIGNAL : chosen.verdict;
    else if (least > 0 && result->reliability < least)
        result->verdict = PHYFEC_AMBIGUOUS;
    c->frames[frame].mask = unpack(c, chosen.rank);
    memcpy(payload, c->block, c->settings.payload_bits);
}

void conv_codec_decode(conv_codec *codec, size_t frames, uint8_t *payload, phyfec_result *results)
{
    conv_signal signals[CONV_BATCH];
    for (size_t f = 0; f < frames; f++)
        signals[f] =
            codec->viterbi->prepare(codec->trellis, codec->frames[f].soft, codec->costs[f]);
    if (codec->exact)
        conv_exact_begin(codec->exact, codec->costs, frames);
    for (size_t f = 0; f < frames; f++)
        settle(codec, f, signals[f], payload + f * codec->settings.payload_bits, &results[f]);
}

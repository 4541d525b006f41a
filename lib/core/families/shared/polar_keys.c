/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/polar_keys.h"

#include "keys/common_keys.h"
#include "keys/ranges.h"
#include "ldpc/number_file.h"

#include <string.h>

const phyfec_key polar_layout_keys[] = {
    {"crc_at", "CRC placement", PHYFEC_KEY_CHOICE, .choices = "end|reliable", .fallback = "end",
     .help = "After the segment's payload, or on its most reliable positions."},
    {"kernel", "Kernel", PHYFEC_KEY_CHOICE, .choices = "standard|transposed",
     .fallback = "standard",
     .help = "[1 0; 1 1], or [1 1; 0 1] with the positions counted from the other end."},
    {0}};

const phyfec_key polar_schedule_keys[] = {
    {"full_list", "Always the full list", PHYFEC_KEY_CHOICE, .choices = "0|1", .fallback = "0",
     .receiver = true,
     .help = "1 gives a steady latency. With 0 the list grows only while the CRC fails."},
    {"stop_at_failure", "Stop at a failed segment", PHYFEC_KEY_CHOICE, .choices = "0|1",
     .fallback = "0", .receiver = true,
     .help = "1 skips the segments after a failed one and gives them its verdict."},
    KEY_THREADS("Decoders that work on a frame's segments at once. The results do not change."),
    KEY_MIN_RELIABILITY,
    {"schedule", "Schedule", PHYFEC_KEY_CHOICE, .choices = "retry|trees", .fallback = "retry",
     .receiver = true,
     .help = "retry decodes a segment with ever longer lists. trees starts a decoder for each "
             "segment at bit 0, which crosses the earlier ones with a short list; give it a thread "
             "a segment."},
    {"ramp", "Ramp (trees)", PHYFEC_KEY_INTEGER, 1, MAX_LIST, .fallback = "1+2+4", .receiver = true,
     .list = true,
     .help = "The lists by which a tree widens. It has the last on the segment before its own."},
    FRAME_KEYS,
    {0}};

static void read_ramp(arena *a, const key_values *keys, polar_schedule *s)
{
    const size_t count = keys_count(keys, "ramp");
    if (!keys_is(keys, "schedule", "trees")) {
        if (keys_given(keys, "ramp"))
            arena_refuse(a, "ramp needs schedule=trees");
        return;
    }
    if (count > POLAR_MOST_RAMP)
        arena_refuse(a, "ramp has %zu entries, but at most %d", count, POLAR_MOST_RAMP);
    for (; arena_ok(a) && s->ramp_count < count; s->ramp_count++) {
        s->ramp[s->ramp_count] = keys_size_at(keys, "ramp", s->ramp_count);
        if (s->ramp_count && s->ramp[s->ramp_count] < s->ramp[s->ramp_count - 1])
            arena_refuse(a, "ramp must not fall, as a tree only widens");
    }
}

polar_receiver polar_read_schedule(arena *a, const key_values *keys)
{
    polar_receiver receiver = {.min_reliability = (float)keys_real(keys, "min_reliability"),
                               .schedule = {.full_list = keys_size(keys, "full_list"),
                                            .stop_at_failure = keys_size(keys, "stop_at_failure"),
                                            .threads = keys_size(keys, "threads")}};
    read_ramp(a, keys, &receiver.schedule);
    return receiver;
}

static void mark_from_file(arena *a, const char *path, size_t n, bool *frozen, size_t *count)
{
    number_file *file = number_file_read(a, path);
    for (; file && arena_ok(a) && number_file_left(file); file->at++, ++*count) {
        const size_t position = (size_t)file->values[file->at];
        if (position >= n || frozen[position])
            number_file_refuse(file, file->at, "frozen position %d repeats or is not from 0 to %zu",
                               file->values[file->at], n - 1);
        else
            frozen[position] = true;
    }
}

const uint32_t *polar_apply_frozen(arena *a, const key_values *keys, const char *name,
                                   const uint32_t *ranked, size_t n, size_t k)
{
    if (!ranked || !keys_given(keys, name))
        return ranked;
    bool *frozen = ARENA_NEW(a, bool, n);
    uint32_t *moved = ARENA_NEW(a, uint32_t, n);
    if (!arena_ok(a))
        return NULL;
    const char *text = keys_text(keys, name);
    size_t count = 0;
    if (text[strspn(text, "0123456789+- ")])
        mark_from_file(a, text, n, frozen, &count);
    else
        ranges_mark(a, name, text, "n", n, frozen, &count);
    if (count + k != n)
        arena_refuse(a,
                     "%s has %zu positions, but n=%zu with %zu bits of payload and CRC needs %zu",
                     name, count, n, k, n - k);
    for (size_t i = 0, next[2] = {0, k}; arena_ok(a) && i < n; i++)
        moved[next[frozen[ranked[i]]]++] = ranked[i];
    return arena_ok(a) ? moved : NULL;
}

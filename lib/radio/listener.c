/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/sizes.h"
#include "radio/standard.h"

#include <stdio.h>
#include <string.h>

#define MOST_RATE 250e6

static const air_standard *const standards[] = {&lte_standard, &nr_standard, &wifi_standard};

struct phyfec_listener {
    arena *arena, *stream_arena; /* the second lasts for one stream, and is NULL between two */
    const air_standard *standard;
    listening shared;
    void *state;
    survey_report seen; /* in the stream that ended last */
    char diagnosis[320];
};

/* The product gathers the lowest bit of each of eight bytes in its top byte. */
static const uint8_t *pack(listening *l, const uint8_t *bits, size_t count)
{
    const uint64_t gather = l->lowest_first ? 0x0102040810204080 : 0x8040201008040201;
    for (size_t i = 0; i < count; i += 8) {
        uint64_t eight = 0;
        if (i + 8 <= count)
            memcpy(&eight, bits + i, 8);
        else
            memcpy(&eight, bits + i, count - i);
        l->bytes[i / 8] = (uint8_t)(eight * gather >> 56);
    }
    return l->bytes;
}

void listening_deliver(listening *l, report *r, double start)
{
    r->frame.start = l->earlier + stream_input_sample(l->stream, start);
    report_real(r, "seconds", (double)r->frame.start / l->sample_rate);
    r->frame.fields = r->fields;
    r->frame.bytes = pack(l, r->frame.payload, r->frame.payload_bits);
    l->accepted |= r->frame.accepted;
    l->handler(l->user, &r->frame);
}

static bool begin_stream(phyfec_listener *l, phyfec_error *error)
{
    arena *a = arena_create(l->standard->name, arena_isa(l->arena), error);
    l->shared.lowest_first = l->standard->lowest_first;
    l->state = a ? arena_finish(a, l->standard->create(a, &l->shared)) : NULL;
    l->stream_arena = l->state ? a : NULL;
    return l->state;
}

static const air_standard *check(arena *a, const char *name, double rate, double frequency)
{
    const air_standard *found = NULL;
    for (size_t i = 0; name && i < COUNT_OF(standards); i++)
        found = strcmp(name, standards[i]->name) ? found : standards[i];
    if (!found)
        arena_refuse(a, "standard=%.40s is not lte, nr or wifi", name ? name : "");
    else if (!(rate >= 0.999 * found->least_rate && rate <= MOST_RATE))
        arena_refuse(a, "a sample rate of %.10g Hz is not from %gM, %s, to %gM", rate,
                     found->least_rate / 1e6, found->needs, MOST_RATE / 1e6);
    else if (!(frequency >= 0 && frequency <= 1e11))
        arena_refuse(a, "a frequency of %g Hz is not from 0 to 100G", frequency);
    return arena_ok(a) ? found : NULL;
}

phyfec_listener *phyfec_listener_create(const char *standard, double sample_rate, double frequency,
                                        phyfec_air_handler *handler, void *user,
                                        phyfec_error *error)
{
    arena *a = arena_create("listener", PHYFEC_ISA_AUTO, error);
    if (!a)
        return NULL;
    phyfec_listener *l = ARENA_NEW(a, phyfec_listener, 1);
    if (!handler)
        arena_refuse(a, "there is no handler");
    if (l)
        *l = (phyfec_listener){.arena = a,
                               .standard = check(a, standard, sample_rate, frequency),
                               .shared = {.sample_rate = sample_rate,
                                          .frequency = frequency,
                                          .codes = shelf_create(a),
                                          .handler = handler,
                                          .user = user}};
    if (!(l = arena_finish(a, l)) || begin_stream(l, error))
        return l;
    arena_destroy(a);
    return NULL;
}

void phyfec_listener_push(phyfec_listener *listener, const float *samples, size_t count)
{
    if (!count || (!listener->state && !begin_stream(listener, NULL)))
        return;
    for (size_t done = 0; done < count;) {
        done += stream_take(listener->shared.stream, (const cfloat *)samples + done, count - done);
        listener->standard->advance(listener->state, false);
    }
}

void phyfec_listener_finish(phyfec_listener *listener)
{
    if (!listener->state)
        return;
    stream_flush(listener->shared.stream);
    listener->standard->advance(listener->state, true);
    listener->seen = survey_read(listener->shared.stream->survey);
    listener->shared.earlier += listener->shared.stream->taken;
    arena_destroy(listener->stream_arena);
    listener->state = listener->stream_arena = NULL;
}

static const char *cause(const phyfec_listener *l, survey_report air)
{
    if (air.silent)
        return "every sample is zero or not a number: check the source and its format";
    if (air.clipped)
        return "the samples are clipping: lower the gain, or check their format";
    if (l->shared.near_miss)
        return l->shared.near_miss;
    return air.energy ? l->standard->absent
                      : "there is only what looks like noise: check the frequency, the sample rate "
                        "and the antenna, and raise the gain";
}

const char *phyfec_listener_diagnose(phyfec_listener *listener, bool restart)
{
    listening *l = &listener->shared;
    const survey_report air = listener->state ? survey_read(l->stream->survey) : listener->seen;
    if (l->accepted || !air.samples)
        snprintf(listener->diagnosis, sizeof listener->diagnosis, "%s",
                 l->accepted ? "" : "no samples have come");
    else
        snprintf(listener->diagnosis, sizeof listener->diagnosis, "in %.3g s at %g Msample/s, %s",
                 (double)air.samples / l->sample_rate, l->sample_rate / 1e6, cause(listener, air));
    if (restart) {
        l->accepted = false;
        l->near_miss = NULL;
        listener->seen = (survey_report){0};
        if (listener->state)
            survey_restart(l->stream->survey);
    }
    return listener->diagnosis;
}

void phyfec_listener_destroy(phyfec_listener *listener)
{
    if (listener && listener->stream_arena)
        arena_destroy(listener->stream_arena);
    if (listener)
        arena_destroy(listener->arena);
}

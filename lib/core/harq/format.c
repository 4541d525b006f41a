/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/format.h"

#include <string.h>

static bool read_format(arena *a, const harq_formats *formats, const char *description, size_t tbs,
                        harq_format *out)
{
    const harq_scheme scheme = out->scheme = formats->scheme;
    const key_values *keys = harq_channel_read(a, description, formats->sending,
                                               (sch_changes){tbs, scheme.rate, scheme.qm}, out);
    if (!keys)
        return false;
    if (keys_is(keys, "polarity", "any"))
        return arena_refuse(a, "polarity=any will not do for HARQ, which adds transmissions up "
                               "before it can check them");
    const sch_format *f = &out->given.format;
    const sch_transmission *t = &out->given.transmission;
    if (formats->sending && t->groups != sch_all_groups(f))
        return arena_refuse(a,
                            "cbgti leaves out groups, but a HARQ transmitter chooses them itself");
    out->own_tbs = keys_size(keys, "tbs");
    const size_t g = keys_given(keys, "g") || scheme.rate ? t->g : 0;
    out->scrambler = scrambler_read(a, keys, g);
    if (!scrambler_is_idle(&out->scrambler) && !g)
        return arena_refuse(a, "scramble and llr need g, the most bits of a transmission");
    out->info = (phyfec_harq_info){
        .tbs = f->tbs,
        .groups = f->groups,
        .processes = formats->processes,
        .figures = out->info.figures,
        .usual = {.g = g, .qm = t->qm, .layers = t->layers, .rv = t->rv, .groups = t->groups}};
    if (!formats->sending && !scrambler_is_idle(&out->scrambler))
        out->prepared = ARENA_NEW(a, float, g);
    return arena_ok(a);
}

static harq_format *create(const harq_formats *formats, const char *description, size_t tbs,
                           phyfec_error *error)
{
    arena *a = arena_create("HARQ", PHYFEC_ISA_AUTO, error);
    harq_format *format = a ? ARENA_NEW(a, harq_format, 1) : NULL;
    if (format && read_format(a, formats, description, tbs, format)) {
        char *copy = ARENA_NEW(a, char, strlen(description) + 1);
        format->description = copy ? memcpy(copy, description, strlen(description) + 1) : NULL;
        format->arena = a;
    }
    return a ? arena_finish(a, format) : NULL;
}

static void release_formats(void *resource)
{
    harq_formats *formats = resource;
    for (size_t i = 0; i < formats->count; i++)
        arena_destroy(formats->all[i]->arena);
}

bool harq_formats_init(arena *a, harq_formats *formats, const char *description, size_t processes,
                       bool sending)
{
    *formats = (harq_formats){.sending = sending, .processes = processes};
    phyfec_error error;
    formats->first = formats->all[0] = create(formats, description, 0, &error);
    if (!formats->first) {
        arena_set_subject(a, NULL);
        return arena_fail(a, error.status, "%s", error.message);
    }
    formats->count = 1;
    return arena_adopt(a, release_formats, formats) &&
           ((processes >= 1 && processes <= PHYFEC_HARQ_MAX_PROCESSES) ||
            arena_refuse(a, "processes=%zu is not from 1 to %d", processes,
                         PHYFEC_HARQ_MAX_PROCESSES));
}

static void move_to_front(harq_formats *formats, size_t i, harq_format *format)
{
    for (; i; i--)
        formats->all[i] = formats->all[i - 1];
    formats->all[0] = format;
}

/* The place for another: a new one, or that of the idle format that was selected longest ago. */
static size_t make_room(harq_formats *formats)
{
    if (formats->count < formats->processes + HARQ_IDLE_FORMATS)
        return formats->count++;
    size_t i = formats->count - 1;
    while (formats->all[i]->users || formats->all[i] == formats->first)
        i--;
    arena_destroy(formats->all[i]->arena);
    return i;
}

phyfec_status harq_formats_select(harq_formats *formats, const char *description, size_t tbs,
                                  phyfec_error *error)
{
    description = description ? description : formats->first->description;
    for (size_t i = 0; i < formats->count; i++) {
        harq_format *format = formats->all[i];
        if ((tbs ? tbs : format->own_tbs) == format->info.tbs &&
            format->scheme.rate == formats->scheme.rate &&
            format->scheme.qm == formats->scheme.qm && !strcmp(format->description, description)) {
            move_to_front(formats, i, format);
            return PHYFEC_SUCCESS;
        }
    }
    phyfec_error unread;
    error = error ? error : &unread;
    harq_format *format = create(formats, description, tbs, error);
    if (format)
        move_to_front(formats, make_room(formats), format);
    return format ? PHYFEC_SUCCESS : error->status;
}

static void release_store(void *store) { arena_destroy(((harq_store *)store)->arena); }

phyfec_status harq_store_renew(harq_store *store, const harq_formats *formats, phyfec_error *error)
{
    harq_store made = {.format = formats->all[0]};
    if (store->format == made.format)
        return PHYFEC_SUCCESS;
    made.arena = arena_create("HARQ", PHYFEC_ISA_AUTO, error);
    if (made.arena && formats->sending)
        made.payload = ARENA_NEW(made.arena, uint8_t, made.format->info.tbs);
    else if (made.arena)
        harq_store_create_state(made.arena, &made);
    if (!made.arena || !arena_finish(made.arena, &made))
        return PHYFEC_NO_RESOURCES;
    if (store->format)
        store->format->users--;
    made.format->users++;
    release_store(store);
    *store = made;
    return PHYFEC_SUCCESS;
}

void harq_store_init(arena *a, harq_store *store, const harq_formats *formats)
{
    phyfec_error error;
    if (arena_adopt(a, release_store, store) && harq_store_renew(store, formats, &error))
        arena_fail(a, error.status, "%s", error.message);
}

phyfec_status phyfec_harq_parse_cbgti(const phyfec_harq_info *info, const char *cbgti,
                                      uint32_t *groups, phyfec_error *error)
{
    return sch_parse_cbgti(&((const harq_format *)info)->given.format, cbgti, groups, error);
}

size_t phyfec_harq_chosen_rate(const phyfec_harq_info *info)
{
    return ((const harq_format *)info)->scheme.rate;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/codebook.h"

#include "radio/burst/layout.h"
#include "radio/burst/packet.h"

#include <stdlib.h>
#include <string.h>

#define MAX_CODES 16
#define MAX_WAITING 64
#define MAX_WAITING_VALUES (1U << 22) /* in all; one burst alone may be larger */

typedef struct {
    burst_header header;
    phyfec_burst burst;
    float *soft;
} waiting_burst;

/* Both lists have the oldest first. */
struct codebook {
    phyfec_burst_listener *listener;
    void *user;
    packet_coder *codes[MAX_CODES];
    waiting_burst waiting[MAX_WAITING];
    size_t code_count, waiting_count, waiting_values;
};

static void release(void *resource)
{
    codebook *book = resource;
    for (size_t i = 0; i < book->code_count; i++)
        packet_coder_destroy(book->codes[i]);
    for (size_t i = 0; i < book->waiting_count; i++)
        free(book->waiting[i].soft);
}

codebook *codebook_create(arena *a, phyfec_burst_listener *listener, void *user)
{
    codebook *book = ARENA_NEW(a, codebook, 1);
    if (!book || !arena_adopt(a, release, book))
        return NULL;
    book->listener = listener;
    book->user = user;
    return book;
}

/* The place of the code, or the number of codes if it is not there. */
static size_t find(const codebook *book, unsigned fingerprint)
{
    size_t i = 0;
    while (i < book->code_count && packet_fingerprint(book->codes[i]) != fingerprint)
        i++;
    return i;
}

static void report(codebook *book, const burst_header *header, const float *soft,
                   phyfec_burst *burst)
{
    const size_t i = find(book, header->code);
    burst->outcome = i < book->code_count && packet_decode(book->codes[i], header, soft, burst)
                         ? PHYFEC_BURST_DECODED
                         : PHYFEC_BURST_UNKNOWN_CODE;
    book->listener(book->user, burst);
}

static void end_wait(codebook *book, size_t i)
{
    waiting_burst *w = &book->waiting[i];
    report(book, &w->header, w->soft, &w->burst);
    book->waiting_values -= layout_capacity(&w->header);
    free(w->soft);
    memmove(w, w + 1, (--book->waiting_count - i) * sizeof *w);
}

static bool begin_wait(codebook *book, const burst_header *header, const float *soft,
                       phyfec_burst *burst)
{
    const size_t values = layout_capacity(header);
    while (book->waiting_count == MAX_WAITING ||
           (book->waiting_count && book->waiting_values + values > MAX_WAITING_VALUES))
        end_wait(book, 0);
    float *copy = malloc(values * sizeof *copy);
    if (!copy)
        return false;
    waiting_burst *w = &book->waiting[book->waiting_count++];
    *w = (waiting_burst){*header, *burst, memcpy(copy, soft, values * sizeof *copy)};
    w->burst.symbols = NULL;
    w->burst.symbol_count = 0;
    book->waiting_values += values;
    burst->outcome = PHYFEC_BURST_WAITING;
    book->listener(book->user, burst);
    return true;
}

void codebook_deliver(codebook *book, const burst_header *header, const float *soft,
                      phyfec_burst *burst)
{
    if (find(book, header->code) < book->code_count || !begin_wait(book, header, soft, burst))
        report(book, header, soft, burst);
}

phyfec_status codebook_add(codebook *book, const char *description, phyfec_error *error)
{
    phyfec_error unread;
    error = error ? error : &unread;
    packet_coder *coder = packet_coder_create(description, true, error);
    if (!coder)
        return error->status;
    const unsigned fingerprint = packet_fingerprint(coder);
    const size_t replaced = find(book, fingerprint) % MAX_CODES; /* the oldest, when full */
    if (replaced < book->code_count) {
        packet_coder_destroy(book->codes[replaced]);
        for (size_t i = replaced + 1; i < book->code_count; i++)
            book->codes[i - 1] = book->codes[i];
        book->code_count--;
    }
    book->codes[book->code_count++] = coder;
    for (size_t i = 0; i < book->waiting_count;)
        if (book->waiting[i].header.code == fingerprint)
            end_wait(book, i);
        else
            i++;
    return PHYFEC_SUCCESS;
}

void codebook_flush(codebook *book)
{
    while (book->waiting_count)
        end_wait(book, 0);
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One object for every code, made from a description such as "wifi-ldpc:n=648,rate=1/2".
 *
 * Creation allocates everything: encoding and decoding never allocate, print, abort or touch
 * global state. An object serves one thread at a time, and objects share nothing mutable. Bits are
 * one to a byte, frames lie end to end, and a frame's result does not depend on its batch. */
#ifndef PHYFEC_CODE_H
#define PHYFEC_CODE_H

#include <phyfec/family.h>
#include <phyfec/isa.h>
#include <phyfec/result.h>
#include <phyfec/soft.h>

PHYFEC_BEGIN_API

#define PHYFEC_MAX_DETAILS 24
#define PHYFEC_MAX_THREADS 64

typedef struct phyfec_code phyfec_code;

/* A derived parameter, such as a lifting size, for people to read. */
typedef struct {
    const char *name;
    char value[160];
} phyfec_detail;

typedef struct {
    const phyfec_family *family;
    const char *description; /* in standard form: the keys that were given, in the table's order */
    phyfec_isa isa;
    size_t payload_bits, coded_bits;
    size_t memory_bytes;
    unsigned figures; /* bit f is set if the decoder reports phyfec_figure f */
    size_t segments;  /* parts of the payload with a verdict each; 1 for most codes */
    size_t segment_bits[PHYFEC_MAX_SEGMENTS];
    const bool *taken_as_zero; /* for each payload bit, whether the decoder assumes 0; or NULL */
    size_t detail_count;
    phyfec_detail details[PHYFEC_MAX_DETAILS];
} phyfec_code_info;

/* NULL on failure. */
phyfec_code *phyfec_code_create(const char *description, phyfec_error *error);
phyfec_code *phyfec_code_create_on(const char *description, phyfec_isa isa, phyfec_error *error);

/* A code whose decode calls share their frames among `threads`, with order and results unchanged.
 * After a fork, the child's copy works on one thread. */
phyfec_code *phyfec_code_create_threaded(const char *description, int threads, phyfec_error *error);

/* Valid while the code lives. */
const phyfec_code_info *phyfec_code_describe(const phyfec_code *code);

/* frames x payload_bits in, frames x coded_bits out. Refuses a byte that is not 0 or 1. An
 * own-id outside the agreed set is an error too, but its frame is encoded. */
phyfec_status phyfec_code_encode(phyfec_code *code, const uint8_t *payload, size_t frames,
                                 uint8_t *coded, phyfec_error *error);

/* frames x coded_bits in; frames x payload_bits and one result a frame out. The payload of a
 * rejected frame is the best guess. Any soft values are valid, so this cannot fail. */
void phyfec_code_decode(phyfec_code *code, phyfec_soft soft, size_t frames, uint8_t *payload,
                        phyfec_result *results);

/* The next `frames` frames that are decoded, in however many calls, each write their first `width`
 * findings to `findings`, end to end. One that this library does not know is 0. */
void phyfec_code_collect(phyfec_code *code, float *findings, size_t width, size_t frames);

typedef enum {
    PHYFEC_HINT_NONE,
    PHYFEC_HINT_HARD_BITS,
    PHYFEC_HINT_INVERTED,
    PHYFEC_HINT_SLIP
} phyfec_hint;

/* Guesses what is wrong with frames that have been decoded to `results`, and if anything is, writes
 * a sentence for people to `text`. Where many were rejected it allocates, and decodes some 20
 * frames. */
phyfec_hint phyfec_code_hint(phyfec_code *code, phyfec_soft soft, size_t frames,
                             const phyfec_result *results, char *text, size_t size);

/* Numbers the next frame encoded, and the next one decoded, `first_id`. Only guard=block-id and
 * the segment listener use the numbers. It also ends what the next three calls began. */
void phyfec_code_reset(phyfec_code *code, uint64_t first_id);

/* The next `count` frames that are encoded, in however many calls, take these block IDs and are not
 * counted. The array is not copied. Refuses an ID outside the agreed set. */
phyfec_status phyfec_code_number(phyfec_code *code, const uint32_t *ids, size_t count,
                                 phyfec_error *error);

/* For a receiver that may miss blocks: IDs are now checked against their neighbours, unless the key
 * `ids` says otherwise. Each of `asked`, which may be none, is believed once out of sequence. The
 * latest 1024 are kept. */
phyfec_status phyfec_code_expect(phyfec_code *code, const uint32_t *asked, size_t count,
                                 phyfec_error *error);

/* A decode call judges its last frame as if the stream ended there. True if that frame's ID is out
 * of sequence, so that the next could change its verdict: the next call will then correct `last`,
 * which is its result. Waiting for that makes verdicts independent of how the stream is cut. */
bool phyfec_code_hold(phyfec_code *code, phyfec_result *last);

/* Hands out the segments of frames that have several: those that are `ok` while the frame is still
 * being decoded, up to the first that is not, and the rest after it. Frames that threads share are
 * handed out in order once all are done. NULL ends that. */
void phyfec_code_listen(phyfec_code *code, const phyfec_segment_listener *listener);

void phyfec_code_destroy(phyfec_code *code);

PHYFEC_END_API
#endif

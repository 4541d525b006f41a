/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The polar decoder: successive cancellation, then ever longer lists until a candidate passes the
 * caller's test, for each segment in turn. */
#ifndef PHYFEC_POLAR_DECODER_H
#define PHYFEC_POLAR_DECODER_H

#include "polar/code.h"

#include <phyfec/result.h>
#include <phyfec/soft.h>

/* Whether a candidate for a segment's information bits is acceptable. Candidates come best first,
 * and the first to pass is chosen; but other words may still be tested, so work anything else (such
 * as an RNTI) out from the decoder's output. With threads, calls come from several at once. */
typedef bool polar_test(void *context, size_t segment, const uint8_t *bits);

/* Told of each segment in turn, never from two threads at once. */
typedef void polar_settled(void *context, size_t segment, phyfec_verdict verdict,
                           const uint8_t *bits);

/* A run of the information bits, in order of position. */
typedef struct {
    size_t bits;         /* its check bits included */
    unsigned check_bits; /* the test passes one random word in 2^check_bits; 0 for no test */
    size_t list;         /* 1 to 1024 */
} polar_segment;

#define POLAR_MOST_RAMP 8

/* How the lists are run. */
typedef struct {
    bool full_list;       /* start with the whole list, as a segment without a test always does */
    bool stop_at_failure; /* later segments get the failed one's verdict, and zeros */
    size_t threads;
    /* With a ramp, each later segment's tree crosses a segment with a short list of its own: the
     * next with the last of the ramp, and so back to the first. Without, lists grow fourfold. */
    size_t ramp_count, ramp[POLAR_MOST_RAMP];
} polar_schedule;

/* Members left at zero give a plain decoder. */
typedef struct {
    size_t segment_count; /* 0 counts as 1; a code with parity bits has only one */
    polar_segment segments[PHYFEC_MAX_SEGMENTS]; /* a lone segment may leave `bits` at 0 */
    polar_test *test;
    polar_settled *settled;
    void *context;
    polar_schedule schedule;
    size_t batch; /* the most frames that polar_decode_batch will be given; 0 for no room */

    /* Places of the codeword that are not sent as they are always 0, as in rate_map.zeros; not
     * copied. They count as certain whatever the input holds there (0 is quicker to read than an
     * infinity), and not towards `reliability`. */
    const uint32_t *shortened;
    size_t shortened_count;
} polar_options;

typedef struct polar_decoder polar_decoder;

/* Several decoders may share a code. */
polar_decoder *polar_decoder_create(arena *a, const polar_code *code, const polar_options *options);

/* n soft values in, with 0 for a punctured one; k information bits out, the best guess if none
 * passed. `frozen` is as for polar_encode. Sets the result's verdict (ok, unchecked, crc_failed or
 * no_signal), rank and reliability, and its segment verdicts if there are several. */
void polar_decode(polar_decoder *decoder, phyfec_soft soft, const uint8_t *frozen, uint8_t *bits,
                  phyfec_result *result);

/* The same for frames that lie end to end and have zeros for frozen bits, keeping the first `keep`
 * information bits of each. Returns how many of `count` frames it took, which is 0 unless taking
 * them together is quicker. */
size_t polar_decode_batch(polar_decoder *decoder, phyfec_soft soft, size_t count, size_t keep,
                          uint8_t *bits, phyfec_result *results);

#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A single-carrier burst modem for any code; docs/burst-format.md gives the format.
 *
 * A sample is two floats, real part first. An object serves one thread at a time. Unlike a code, it
 * allocates while it runs, whenever a burst is longer than any before. */
#ifndef PHYFEC_BURST_H
#define PHYFEC_BURST_H

#include <phyfec/code.h>

PHYFEC_BEGIN_API

#define PHYFEC_BURST_MAX_BYTES 65535
#define PHYFEC_BURST_MIN_SAMPLES_PER_SYMBOL 2
#define PHYFEC_BURST_MAX_SAMPLES_PER_SYMBOL 8
#define PHYFEC_BURST_AMPLITUDE 0.25 /* root mean square; no part of a sample reaches 1 */

typedef struct phyfec_burst_transmitter phyfec_burst_transmitter;

/* NULL on failure. */
phyfec_burst_transmitter *phyfec_burst_transmitter_create(const char *code, const char *modulation,
                                                          unsigned samples_per_symbol,
                                                          phyfec_error *error);

/* For the bursts loaded from now on. NULL keeps what is in use, and a failure changes nothing. */
phyfec_status phyfec_burst_transmitter_change(phyfec_burst_transmitter *transmitter,
                                              const char *code, const char *modulation,
                                              phyfec_error *error);

/* Bursts have format 2 until this asks for 1, which is shorter, is all that release 1.0 receives,
 * and needs 3 dB more signal for its header. */
phyfec_status phyfec_burst_transmitter_set_format(phyfec_burst_transmitter *transmitter,
                                                  unsigned format, phyfec_error *error);

/* Makes the next burst from a message of any length up to the limit, and gives its length. */
phyfec_status phyfec_burst_transmitter_load(phyfec_burst_transmitter *transmitter,
                                            const uint8_t *message, size_t bytes, size_t *samples,
                                            phyfec_error *error);

/* What a burst tells of a HARQ transmission, or of the answer to one; see phyfec/harq.h. */
typedef struct {
    bool feedback;
    size_t process;
    uint64_t block; /* below 2^32 */
    size_t attempt, group_count;
    uint32_t groups; /* those that are sent; in feedback, those that passed */
    size_t rv, layers, tbs;
    size_t rate;   /* in 1024ths, if the transmitter chose it; else 0 */
    double snr_db; /* in feedback, that of the transmission, or NaN; it arrives in halves of a dB */
} phyfec_burst_control;

/* Makes the next burst from control bits and `count` bits that the caller has coded, one to a byte.
 * Feedback has none. It always has format 2. */
phyfec_status phyfec_burst_transmitter_load_coded(phyfec_burst_transmitter *transmitter,
                                                  const phyfec_burst_control *control,
                                                  const uint8_t *bits, size_t count,
                                                  unsigned bits_per_symbol, size_t *samples,
                                                  phyfec_error *error);

/* Writes up to `count` more samples of the loaded burst, and returns how many. */
size_t phyfec_burst_transmitter_read(phyfec_burst_transmitter *transmitter, float *samples,
                                     size_t count);

void phyfec_burst_transmitter_destroy(phyfec_burst_transmitter *transmitter);

typedef enum {
    PHYFEC_BURST_DECODED,       /* `verdict` says whether the message is right */
    PHYFEC_BURST_HEADER_FAILED, /* a clear preamble, but no header that can be used */
    PHYFEC_BURST_WAITING,       /* kept until its code is added, and then reported again */
    PHYFEC_BURST_UNKNOWN_CODE   /* given up, as 64 more wait or the stream has ended; or see its
                                 * details
                                 */
} phyfec_burst_outcome;

/* What was received. The pointers live until the listener returns. */
typedef struct {
    phyfec_burst_outcome outcome;
    int64_t start;    /* the sample at the first symbol's peak, counted from the first pushed */
    double frequency; /* carrier offset in cycles a sample */
    double snr_db;    /* Es/N0 after the equaliser */

    /* Unless the header failed: */
    unsigned sequence; /* counts the transmitter's messages, modulo 65536 */
    unsigned bits_per_symbol;
    const float *symbols; /* of data, at the constellation's scale; none in a second report */
    size_t symbol_count;

    /* If decoded: */
    phyfec_verdict verdict; /* the first rejected block's, else that of the burst's own CRC */
    const phyfec_code_info *code;
    const uint8_t *message; /* the best guess, if rejected */
    size_t bytes;
    const phyfec_result *results; /* one a block */
    size_t blocks;
} phyfec_burst;

/* Later releases may add to the end. */
typedef struct {
    bool swapped; /* I and Q were; `frequency` is as the samples show it */

    /* Only of a burst that the caller coded, whose outcome is PHYFEC_BURST_UNKNOWN_CODE: */
    const phyfec_burst_control *control;
    const float *llrs;
    size_t llr_count;
} phyfec_burst_details;

/* Of the very burst that a listener was given, not a copy. */
const phyfec_burst_details *phyfec_burst_describe(const phyfec_burst *burst);

/* It must not call the receiver. */
typedef void phyfec_burst_listener(void *user, const phyfec_burst *burst);

typedef struct phyfec_burst_receiver phyfec_burst_receiver;

/* NULL on failure. */
phyfec_burst_receiver *phyfec_burst_receiver_create(unsigned samples_per_symbol,
                                                    phyfec_burst_listener *listener, void *user,
                                                    phyfec_error *error);

/* Each burst names its code, and the receiver knows the last 16 added. Refuses a code that cannot
 * decode its own output, such as a retransmission without the systematic bits. */
phyfec_status phyfec_burst_receiver_add_code(phyfec_burst_receiver *receiver, const char *code,
                                             phyfec_error *error);

/* Takes samples at any scale from 1e-9 to 1e9, in pieces of any size. Parts that are not finite
 * count as 0. A burst is reported by the time its last sample has been pushed. */
void phyfec_burst_receiver_push(phyfec_burst_receiver *receiver, const float *samples,
                                size_t count);

/* The stream has ended: reports a burst that was cut short, and those still waiting. */
void phyfec_burst_receiver_finish(phyfec_burst_receiver *receiver);

/* Says in a sentence why no message has arrived, or "" if one has, going by what was pushed since
 * the start or a call with `restart`. The text lives until the next call. */
const char *phyfec_burst_receiver_diagnose(phyfec_burst_receiver *receiver, bool restart);

void phyfec_burst_receiver_destroy(phyfec_burst_receiver *receiver);

PHYFEC_END_API
#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Takes the stream 20 ms at a time, which holds every block of a cell that phones can find. Blocks
 * are found afresh each time, so neither the radio's clock nor lost samples matter. */
#include "base/sizes.h"
#include "radio/correlator.h"
#include "radio/nr/broadcast.h"
#include "radio/standard.h"
#include "radio/vector.h"

#include <string.h>

enum {
    SPACINGS = 2,
    POINTS = 256,
    MOST_PLACES = 8,
    PEAKS = 16 /* for each sector and frequency */
};

#define PERIOD 300       /* 20 ms, in symbols of 15 kHz without a prefix */
#define OVERLAP 5        /* the same; it holds a block */
#define LEAST_FIT 11     /* of the primary signal */
#define LEAST_SCORE 11.5 /* of the secondary one; noise reaches it for one peak in 300 */
#define MOST_ERROR 110e-6
#define GIVEN_UP 100 /* periods without a block */

/* A frequency at which blocks have been read. */
typedef struct {
    unsigned spacing; /* 0 for 15 kHz, and 1 for 30 */
    double frequency; /* from the radio's, in Hz */
    unsigned unread, blocks;
} place;

typedef struct {
    listening *listening;
    const nr_signals *signals;
    const ofdm *ofdms[SPACINGS];
    correlator *correlators[SPACINGS]; /* NULL if the band is too narrow */
    size_t loaded[SPACINGS];           /* places in each, for this period; 0 until it is needed */
    stretch in;
    int64_t step, overlap;
    unsigned wait, searches;
    place places[MOST_PLACES];
    size_t count;
    bool known[NR_MAX_CELL + 1];
} nr_receiver;

static double spacing_of(unsigned spacing) { return 15e3 * (1 + spacing); }

static size_t symbol_size(double rate)
{
    const double own = rate / spacing_of(0);
    if (fmod(own, 64) == 0)
        return (size_t)own;
    size_t size = POINTS;
    while ((double)size < 0.99 * own)
        size += size < 1024 ? 256 : size < 4096 ? 512 : 2048;
    return size;
}

static void *create(arena *a, listening *l)
{
    const size_t size = symbol_size(l->sample_rate), length = (PERIOD + OVERLAP + 1) * size;
    nr_receiver *r = ARENA_NEW(a, nr_receiver, 1);
    l->stream = stream_create(a, l->sample_rate, (double)size * spacing_of(0), length);
    if (!arena_ok(a) || !(r->signals = nr_signals_create(a)))
        return NULL;
    for (unsigned s = 0; s < SPACINGS && size >> s >= POINTS; s++) {
        r->ofdms[s] = ofdm_create(a, size >> s);
        r->correlators[s] = correlator_create(a, size >> s, POINTS, 16, r->signals->primary[0], 3,
                                              NR_SYNC_CARRIERS, length);
    }
    r->listening = l;
    r->in.stream = l->stream;
    r->step = (int64_t)(PERIOD * size);
    r->overlap = (int64_t)(OVERLAP * size);
    return arena_ok(a) ? r : NULL;
}

/* TS 38.104 5.4.3.1. */
static double nearest_raster(double frequency)
{
    if (frequency >= 3e9)
        return 3e9 + 1.44e6 * round((frequency - 3e9) / 1.44e6);
    const double middle = 150e3 + 1.2e6 * round((frequency - 150e3) / 1.2e6);
    return middle + 100e3 * fmax(fmin(round((frequency - middle) / 100e3), 1), -1);
}

/* Without the radio's frequency, the block is looked for from the centre outwards. */
static double error_at(const nr_receiver *r, double offset)
{
    const double tuned = r->listening->frequency;
    return tuned > 0 ? tuned + offset - nearest_raster(tuned + offset) : offset;
}

/* Returns whether it was accepted. One that fails is reported only for a cell that is known. */
static bool read_block(nr_receiver *r, nr_block *b, double score, place *at)
{
    listening *l = r->listening;
    report out = {.frame.channel = "bch"};
    nr_mib mib;
    nr_demodulate(r->signals, b);
    if (!nr_bch_report(l->codes, b, &mib, &out))
        return false;
    if (out.frame.accepted) {
        r->known[b->cell] = true;
        at->unread = 0;
        at->frequency += (b->frequency * l->stream->rate - at->frequency) / fmin(++at->blocks, 16);
    } else if (score < 1.5 * LEAST_SCORE || !r->known[b->cell] || !at->blocks) {
        if (score > 3 * LEAST_SCORE)
            l->near_miss = "there are a cell's synchronisation signals, but its broadcast channel "
                           "does not decode: improve the antenna or the gain, or tune nearer to it";
        return false;
    }
    report_integer(&out, "spacing_khz", 15U << at->spacing);
    if (l->frequency > 0)
        report_real(&out, "ssb_frequency", nearest_raster(l->frequency + at->frequency));
    report_real(&out, "frequency_offset", error_at(r, at->frequency));
    report_real(&out, "level_db", 10 * log10(b->signal));
    report_real(&out, "snr_db", 10 * log10(b->signal / fmax(b->noise, 1e-5 * b->signal)));
    listening_deliver(l, &out, b->start - (NR_SYMBOL - 1) * (double)b->ofdm->size);
    return out.frame.accepted;
}

/* A second cell may send at the same instant. */
static bool read_peak(nr_receiver *r, unsigned sector, double start, place *at)
{
    nr_block b = {r->ofdms[at->spacing], r->in, start, at->frequency / r->listening->stream->rate,
                  .cell = 0};
    bool accepted = false;
    for (unsigned i = 0, except = NR_MAX_CELL + 1; i < 2; i++, except = b.cell) {
        const double score = nr_identify(r->signals, sector, except, &b);
        if (score < LEAST_SCORE)
            break;
        accepted |= read_block(r, &b, score, at);
    }
    return accepted;
}

/* Reads the blocks at one frequency. One in the overlap waits for the next period. */
static bool read_place(nr_receiver *r, place *at)
{
    correlator *c = r->correlators[at->spacing];
    const double size = (double)r->ofdms[at->spacing]->size;
    if (!r->loaded[at->spacing])
        r->loaded[at->spacing] = correlator_load(c, r->in);
    const size_t places = r->loaded[at->spacing], near = POINTS / 4;
    const size_t first = r->in.from ? near : 0,
                 end = (size_t)POINTS * (PERIOD << at->spacing) + near;
    bool accepted = false;
    for (unsigned sector = 0; places > 2 && sector < 3; sector++) {
        /* The primary signal's middle is one carrier below the block's. */
        correlator_run(c, sector, at->frequency / r->listening->stream->rate * size - 1);
        float *fits = correlator_normalise(c);
        for (size_t peak = 0; peak < (at->blocks ? PEAKS : 2); peak++) {
            const size_t i = 1 + reals_largest(fits + 1, places - 2), from = i - size_min(i, near);
            if (!(fits[i] > LEAST_FIT))
                break;
            const double where = (double)i + peak_offset(fits[i - 1], fits[i], fits[i + 1]);
            memset(fits + from, 0, (size_min(i + near, places) - from) * sizeof *fits);
            if (i >= first && i < end)
                accepted |= read_peak(r, sector, (double)r->in.from + where * size / POINTS, at);
        }
    }
    return accepted;
}

static bool is_followed(const nr_receiver *r, const place *at)
{
    for (const place *p = r->places; p < r->places + r->count; p++)
        if (p->spacing == at->spacing && fabs(p->frequency - at->frequency) < 60e3)
            return true;
    return false;
}

/* Tries each half carrier whose error from the raster is this near and far from `error`. Returns
 * how many it tried. */
static unsigned search_ring(nr_receiver *r, unsigned spacing, double error, double near, double far)
{
    const double step = spacing_of(spacing) / 2;
    const double room = r->listening->sample_rate / 2 - (NR_BLOCK_CARRIERS - 8) * step;
    unsigned tried = 0;
    for (int i = -(int)(room / step);
         room > 0 && r->correlators[spacing] && i <= (int)(room / step); i++) {
        place at = {spacing, i * step, 0, 0};
        const double off = fabs(error_at(r, at.frequency) - error);
        if (off < near || off >= far || r->count == MOST_PLACES || is_followed(r, &at))
            continue;
        tried++;
        if (read_place(r, &at))
            r->places[r->count++] = at;
    }
    return tried;
}

/* Small errors come first. The first block shows the radio's error, and so where others can be. The
 * pause that follows grows with the work done, so that a listener keeps up on the whole. */
static void search(nr_receiver *r)
{
    const listening *l = r->listening;
    const double ring = 15e3, most = l->frequency > 0 ? fmax(MOST_ERROR * l->frequency, 150e3)
                                                      : l->sample_rate / 2;
    unsigned tried = 0;
    for (int i = 0; !r->count && i * ring < most; i++)
        for (unsigned spacing = SPACINGS; spacing-- && !r->count;)
            tried += search_ring(r, spacing, 0, i * ring, (i + 1) * ring);
    for (unsigned spacing = 0; r->count && l->frequency > 0 && spacing < SPACINGS; spacing++)
        tried += search_ring(r, spacing, error_at(r, r->places[0].frequency), 0,
                             spacing_of(spacing) / 4 + 1);
    r->wait =
        (unsigned)size_min((size_t)(tried / 8 + 8) * r->searches++ / 2, size_max(tried / 4, 50));
}

static void read_period(nr_receiver *r, int64_t to)
{
    r->in.to = to;
    r->loaded[0] = r->loaded[1] = 0;
    for (size_t i = 0; i < r->count; i++)
        if (!read_place(r, &r->places[i]) && ++r->places[i].unread > GIVEN_UP)
            r->places[i--] = r->places[--r->count];
    if (r->wait)
        r->wait--;
    else
        search(r);
    r->in.from += r->step;
}

static void advance(void *state, bool ended)
{
    nr_receiver *r = state;
    const int64_t end = r->listening->stream->end;
    while (r->in.from + r->step + r->overlap <= end)
        read_period(r, r->in.from + r->step + r->overlap);
    if (ended && end > r->in.from)
        read_period(r, end);
}

const air_standard nr_standard = {
    "nr",
    3.84e6,
    "which a block needs at 15 kHz spacing (7.68M at 30 kHz)",
    "there is energy but no 5G synchronisation block: it is seldom at the carrier's centre, so "
    "tune "
    "elsewhere in the carrier or sample faster, and check the sample rate and the frequency",
    false,
    create,
    advance};

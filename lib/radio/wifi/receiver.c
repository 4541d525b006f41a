/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Takes one packet at a time. Unless it passes, the search goes on from the end of its training, so
 * no false header or collision hides a later packet. */
#include "radio/buffer.h"
#include "radio/vector.h"
#include "radio/wifi/demodulator.h"
#include "radio/wifi/frames.h"

#define LONGEST 1640000 /* samples: 65535 bytes at MCS 0 */
#define LOST 0.3        /* of the pilots */

typedef enum { SEARCHING, AT_HEADER, AT_DATA } stage;

typedef struct {
    listening *listening;
    correlator *correlator;
    const wifi_headers *headers;
    wifi_demodulator demodulator;
    wifi_frames frames;
    buffer soft;

    stage stage;
    int64_t next; /* where the search goes on */
    wifi_arrival arrival;
    wifi_header header;
    size_t symbols, done;
} wifi_receiver;

static void *create(arena *a, listening *l)
{
    wifi_receiver *r = ARENA_NEW(a, wifi_receiver, 1);
    const wifi_carriers *carriers = wifi_carriers_create(a);
    l->stream = stream_create(a, l->sample_rate, WIFI_SAMPLE_RATE, LONGEST);
    if (!arena_ok(a) || !buffer_adopt(a, &r->soft) || !(r->headers = wifi_headers_create(a)))
        return NULL;
    r->listening = l;
    r->correlator = wifi_correlator_create(a, carriers);
    wifi_demodulator_prepare(a, carriers, &r->demodulator);
    return wifi_frames_prepare(a, l, r->headers, &r->frames) ? r : NULL;
}

static report measurements(const wifi_receiver *r)
{
    const wifi_demodulator *d = &r->demodulator;
    const double power = d->signal * (d->ht ? 56 : 52) / WIFI_SIZE;
    report out = {.frame.channel = "psdu"};
    report_real(&out, "level_db", 10 * log10(power / WIFI_SIZE));
    report_real(&out, "snr_db", 10 * log10(power / d->noise));
    report_real(&out, "frequency_offset", d->frequency * WIFI_SAMPLE_RATE);
    if (r->stage == AT_DATA)
        wifi_header_report(&r->header, &out);
    return out;
}

static void give_up(wifi_receiver *r, const char *verdict)
{
    report out = measurements(r);
    out.frame.verdict = verdict;
    listening_deliver(r->listening, &out, r->arrival.start - WIFI_LONG_AT);
    r->stage = SEARCHING;
}

/* A header symbol's LLRs on both axes, and how far its energy leans to the quadrature one. */
typedef struct {
    float soft[2][WIFI_HEADER_VALUES];
    double lean;
} header_symbol;

static header_symbol read_symbol(wifi_demodulator *d, stretch in)
{
    header_symbol s;
    cfloat points[WIFI_HEADER_VALUES];
    double energy[2];
    wifi_demodulate(d, in, WIFI_GUARD, points);
    for (size_t axis = 0; axis < 2; axis++) {
        wifi_demap(d, 1, (const float *)points + axis, s.soft[axis]);
        energy[axis] = vector_energy((const cfloat *)s.soft[axis], WIFI_HEADER_VALUES / 2);
    }
    s.lean = (energy[1] - energy[0]) / (energy[1] + energy[0] + 1e-30);
    return s;
}

/* Later formats all claim 6 Mbit/s, and differ in the two symbols that follow. */
static const char *read_later_format(wifi_receiver *r, stretch in, wifi_header claimed)
{
    wifi_demodulator d = r->demodulator;
    const header_symbol first = read_symbol(&d, in), second = read_symbol(&d, in);
    if (first.lean + second.lean > 0 && first.lean > -0.1) {
        float soft[2 * WIFI_HEADER_VALUES];
        for (size_t i = 0; i < WIFI_HEADER_VALUES; i++) {
            soft[i] = first.soft[1][i];
            soft[WIFI_HEADER_VALUES + i] = second.soft[1][i];
        }
        r->demodulator = d;
        return wifi_ht_signal_decode(r->headers, soft, &r->header);
    }
    wifi_header again;
    const bool repeated = !wifi_signal_decode(r->headers, first.soft[0], &again) &&
                          !again.format.index && again.format.length == claimed.format.length;
    return repeated ? "unsupported_802.11ax" : second.lean > 0.2 ? "unsupported_802.11ac" : NULL;
}

static bool read_header(wifi_receiver *r, stretch in, bool ended)
{
    wifi_demodulator *d = &r->demodulator;
    wifi_demodulator_start(d, in, r->arrival);
    if (!ended && !wifi_demodulator_has(d, in, WIFI_SYMBOL + 1))
        return false;
    const header_symbol signal = read_symbol(d, in);
    const char *verdict = signal.lean > 0.5
                              ? "unsupported_greenfield"
                              : wifi_signal_decode(r->headers, signal.soft[0], &r->header);
    if (!verdict && !r->header.format.index) {
        if (!ended && !wifi_demodulator_has(d, in, 2 * WIFI_SYMBOL + 1))
            return false;
        verdict = read_later_format(r, in, r->header);
    }
    if (verdict) {
        r->listening->near_miss =
            "there are Wi-Fi preambles, but no packet that can be read: they are "
            "too weak, or of a wider or later format";
        give_up(r, verdict);
        return true;
    }
    r->symbols = wifi_data_symbols(r->header.format);
    r->done = 0;
    r->stage = AT_DATA;
    return true;
}

static bool read_data(wifi_receiver *r, stretch in, bool ended)
{
    wifi_demodulator *d = &r->demodulator;
    const wifi_rate rate = wifi_rate_of(r->header.format);
    const size_t each = wifi_coded_per_symbol(rate), guard = WIFI_GUARD >> r->header.short_gi;
    float *soft = buffer_reserve(&r->soft, r->symbols * each * sizeof *soft);
    if (r->header.format.ht && !d->ht && wifi_demodulator_has(d, in, 2 * WIFI_SYMBOL))
        wifi_demodulator_retrain(d, in);
    while (soft && r->done < r->symbols && d->held > LOST && d->ht == r->header.format.ht &&
           wifi_demodulator_has(d, in, guard + WIFI_SIZE)) {
        cfloat points[WIFI_MOST_DATA];
        wifi_demodulate(d, in, guard, points);
        wifi_demap(d, rate.bits_per_carrier, (const float *)points, soft + each * r->done++);
    }
    if (r->done < r->symbols && soft && d->held > LOST && !ended)
        return false;
    r->listening->near_miss =
        "there are Wi-Fi packets, but none passes its check: they are too weak "
        "for their rate, or the gain is too high, or samples are being lost";
    if (r->done < r->symbols) {
        give_up(r, "signal_lost");
        return true;
    }
    const report packet = measurements(r);
    if (wifi_frames_deliver(&r->frames, &r->header, soft, &packet, r->arrival.start - WIFI_LONG_AT))
        r->next = (int64_t)d->end / 16 * 16;
    r->stage = SEARCHING;
    return true;
}

static void advance(void *state, bool ended)
{
    wifi_receiver *r = state;
    sample_stream *s = r->listening->stream;
    const stretch in = {s, s->first, s->end};
    for (bool going = true; going;)
        if (r->stage == AT_HEADER)
            going = read_header(r, in, ended);
        else if (r->stage == AT_DATA)
            going = read_data(r, in, ended);
        else if ((going = wifi_preamble_find(r->correlator, in, &r->next, &r->arrival)))
            r->stage = AT_HEADER;
    s->history = size_min((size_t)(s->end - r->next + 8 * WIFI_SYMBOL), LONGEST);
}

const air_standard wifi_standard = {"wifi",
                                    WIFI_SAMPLE_RATE,
                                    "the width of a channel",
                                    "there is energy but no OFDM preamble: check the sample rate "
                                    "and the channel's frequency; at 2.4 "
                                    "GHz, beacons are mostly 802.11b, which is not received",
                                    true,
                                    create,
                                    advance};

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* IEEE 802.11 17.3.2 and 19.3.2. */
#include "families/wifi_data.h"
#include "radio/buffer.h"
#include "radio/ofdm.h"
#include "radio/shelf.h"
#include "radio/vector.h"
#include "radio/wifi/carriers.h"
#include "radio/wifi/header.h"

#include <phyfec/wifi.h>
#include <stdio.h>
#include <string.h>

#define PREAMBLE_SYMBOLS 9 /* at most, with the headers */

struct phyfec_wifi_transmitter {
    arena *arena;
    const wifi_carriers *carriers;
    const wifi_headers *headers;
    const ofdm *ofdm;
    code_shelf *codes;
    char keys[SHELF_DESCRIPTION - 32]; /* those after the length, with their comma */
    size_t added;                      /* bytes of FCS */
    wifi_header header;
    buffer bits, samples;
    cfloat *next;
};

static void read_code(arena *a, phyfec_wifi_transmitter *t, const char *description)
{
    char whole[512];
    const char *colon = strchr(description, ':');
    snprintf(whole, sizeof whole, "%s%s", description,
             strstr(description, "length") || !strstr(description, "wifi-data") ? ""
             : colon                                                            ? ",length=100"
                                                                                : ":length=100");
    phyfec_error error;
    phyfec_code *code = phyfec_code_create(whole, &error);
    const wifi_format *format = code ? wifi_data_format(code) : NULL;
    if (format) {
        const phyfec_code_info *info = phyfec_code_describe(code);
        snprintf(t->keys, sizeof t->keys, "%s",
                 info->description + strcspn(info->description, ","));
        t->added = format->length - info->payload_bits / 8;
        t->header.format = *format;
    } else {
        arena_refuse(a, "%s", code ? "the code must be of the family wifi-data" : error.message);
    }
    phyfec_code_destroy(code);
}

phyfec_wifi_transmitter *phyfec_wifi_transmitter_create(const char *code, unsigned options,
                                                        phyfec_error *error)
{
    arena *a = arena_create("Wi-Fi transmitter", PHYFEC_ISA_AUTO, error);
    phyfec_wifi_transmitter *t = a ? ARENA_NEW(a, phyfec_wifi_transmitter, 1) : NULL;
    if (!t)
        return a ? arena_finish(a, NULL) : NULL;
    *t = (phyfec_wifi_transmitter){a,
                                   wifi_carriers_create(a),
                                   wifi_headers_create(a),
                                   ofdm_create(a, WIFI_SIZE),
                                   shelf_create(a),
                                   .header = {.short_gi = options & PHYFEC_WIFI_SHORT_GI,
                                              .aggregate = options & PHYFEC_WIFI_AGGREGATE}};
    buffer_adopt(a, &t->bits);
    buffer_adopt(a, &t->samples);
    read_code(a, t, code ? code : "");
    if (options && !t->header.format.ht)
        arena_refuse(
            a, "the short guard interval and aggregates need 802.11n: give mcs in place of mbps");
    if (t->header.aggregate && t->added)
        arena_refuse(a, "an aggregate's frames carry their own check sequences: give fcs=0");
    return arena_finish(a, t);
}

/* `length` samples that end with a whole period. */
static void emit(phyfec_wifi_transmitter *t, const cfloat *carriers, size_t length)
{
    const cfloat *period = ofdm_modulate(t->ofdm, carriers, WIFI_CARRIERS);
    const float used = carriers[0] != 0 ? 56 : 52, gain = PHYFEC_WIFI_AMPLITUDE / sqrtf(used);
    for (size_t piece; length; length -= piece, t->next += piece) {
        piece = (length - 1) % WIFI_SIZE + 1;
        vector_scale(period + WIFI_SIZE - piece, gain, piece, t->next);
    }
}

/* Wi-Fi's labels are the library's with each bit inverted and the real axis's bits first, and its
 * BPSK lies on that axis. `turn` is in cycles. */
static void emit_bits(phyfec_wifi_transmitter *t, wifi_rate rate, size_t number, double turn,
                      const uint8_t *bits, size_t guard)
{
    const bool ht = rate.carriers == WIFI_MOST_DATA;
    const unsigned each = rate.bits_per_carrier;
    uint8_t labels[WIFI_MOST_DATA * MAX_BITS_PER_SYMBOL] = {0};
    cfloat points[WIFI_MOST_DATA], carriers[WIFI_CARRIERS] = {0};
    for (unsigned bit = 0; bit < each; bit++)
        for (size_t i = 0, place = each == 1 ? 0 : 2 * (bit % (each / 2)) + bit / (each / 2);
             i < rate.carriers; i++)
            labels[i * each + place] = !bits[i * each + bit];
    phyfec_constellation_map(t->carriers->constellations[each / 2], labels, rate.carriers,
                             (float *)points);
    vector_rotate(points, rate.carriers, turn - (each == 1 ? 0.125 : 0), 0, points);
    for (size_t i = 0; i < rate.carriers; i++)
        carriers[t->carriers->data_places[ht][i]] = points[i];
    for (size_t i = 0; i < WIFI_PILOTS; i++)
        carriers[wifi_pilot_places[i]] = wifi_pilot(t->carriers, ht, number, i);
    emit(t, carriers, WIFI_SIZE + guard);
}

/* The short training field repeats every 16 samples, so it too may end with a whole period. */
static void emit_packet(phyfec_wifi_transmitter *t, const uint8_t *coded, size_t symbols)
{
    const wifi_format format = t->header.format;
    const wifi_rate rate = wifi_rate_of(format);
    const size_t headers = format.ht ? 3 : 1;
    uint8_t header[3 * WIFI_HEADER_VALUES];
    wifi_header_encode(t->headers, &t->header, header);
    emit(t, t->carriers->short_training, 2 * WIFI_SYMBOL);
    emit(t, t->carriers->long_training[0], 2 * WIFI_SYMBOL);
    for (size_t i = 0; i < headers; i++)
        emit_bits(t, wifi_legacy_rates[0], i, i ? 0.25 : 0, header + i * WIFI_HEADER_VALUES,
                  WIFI_GUARD);
    if (format.ht) {
        emit(t, t->carriers->short_training, WIFI_SYMBOL);
        emit(t, t->carriers->long_training[1], WIFI_SYMBOL);
    }
    for (size_t i = 0; i < symbols; i++)
        emit_bits(t, rate, headers + i, 0, coded + i * wifi_coded_per_symbol(rate),
                  WIFI_GUARD >> t->header.short_gi);
}

const float *phyfec_wifi_transmitter_send(phyfec_wifi_transmitter *transmitter,
                                          const uint8_t *payload, size_t bytes, size_t *count,
                                          phyfec_error *error)
{
    phyfec_wifi_transmitter *t = transmitter;
    t->header.format.length = bytes + t->added;
    phyfec_code *code = shelf_code(t->codes, "wifi-data:length=%zu%s", bytes + t->added, t->keys);
    if (!code) {
        error_set(error, shelf_error(t->codes)->status, "%s", shelf_error(t->codes)->message);
        return NULL;
    }
    const size_t symbols = wifi_data_symbols(t->header.format);
    uint8_t *bits = buffer_reserve(&t->bits, 8 * bytes + phyfec_code_describe(code)->coded_bits);
    cfloat *samples =
        buffer_reserve(&t->samples, (PREAMBLE_SYMBOLS + symbols) * WIFI_SYMBOL * sizeof *samples);
    if (!bits || !samples) {
        error_set(error, PHYFEC_NO_RESOURCES, "out of memory for a packet of %zu bytes", bytes);
        return NULL;
    }
    for (size_t i = 0; i < 8 * bytes; i++)
        bits[i] = payload[i / 8] >> i % 8 & 1;
    phyfec_code_encode(code, bits, 1, bits + 8 * bytes, NULL);
    t->next = samples;
    emit_packet(t, bits + 8 * bytes, symbols);
    *count = (size_t)(t->next - samples);
    return (const float *)samples;
}

void phyfec_wifi_transmitter_destroy(phyfec_wifi_transmitter *transmitter)
{
    if (transmitter)
        arena_destroy(transmitter->arena);
}

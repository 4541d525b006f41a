/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Any headers, and any bytes as an aggregate, give packets within the limits and frames within
 * their packet. */
#include "radio/wifi/frames.h"

#include <phyfec/wifi.h>
#include <stdlib.h>
#include <string.h>

static void check(void *user, const phyfec_air_frame *frame)
{
    (void)user;
    size_t bytes = 0;
    for (size_t i = 0; i < frame->field_count; i++)
        if (!strcmp(frame->fields[i].name, "length"))
            bytes = (size_t)frame->fields[i].number;
    if (frame->payload_bits > 8 * bytes || (frame->accepted && frame->payload_bits <= 32))
        abort();
}

/* HT-SIG gets its right CRC, so that the fields behind it are reached. */
static void try_headers(const wifi_headers *h, const uint8_t *data, size_t size)
{
    for (size_t ht = 0; ht < 2; ht++) {
        uint8_t bits[48] = {0}, coded[96];
        float soft[96];
        for (size_t i = 0; i < 34 && i / 8 < size; i++)
            bits[i] = data[i / 8] >> i % 8 & 1;
        bits_write(wifi_check_sequence(h->crc, bits, 34), 8, bits + 34);
        wifi_bcc_encode(h->code, ht ? 42 : 18, bits, coded);
        for (size_t i = 0; i < 48 * (1 + ht); i++)
            soft[i] = coded[i] ? 1 : -1;
        wifi_header header;
        if (!(ht ? wifi_ht_signal_decode : wifi_signal_decode)(h, soft, &header) &&
            (header.format.index >= WIFI_RATES || wifi_data_symbols(header.format) - 1 > 20165))
            abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static arena *volatile a;
    static wifi_headers *headers;
    static phyfec_wifi_transmitter *transmitter;
    static phyfec_listener *listener;
    if (!headers) {
        a = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
        headers = wifi_headers_create(a);
        transmitter =
            phyfec_wifi_transmitter_create("wifi-data:mcs=7,fcs=0", PHYFEC_WIFI_AGGREGATE, NULL);
        listener = phyfec_listener_create("wifi", 20e6, 0, check, NULL, NULL);
    }
    try_headers(headers, data, size);
    size_t count;
    const float *samples = phyfec_wifi_transmitter_send(transmitter, data, size, &count, NULL);
    if (samples)
        phyfec_listener_push(listener, samples, count);
    return 0;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/wifi/header.h"

#include "base/sizes.h"
#include "wifi/ldpc_plan.h"

#include <math.h>
#include <string.h>

/* Places in the two fields. */
enum { RESERVED = 4, LENGTH, PARITY = 17, SIGNAL_BITS };
enum {
    WIDE = 7,
    HT_LENGTH,
    SMOOTHING = 24,
    AGGREGATE = 27,
    STBC,
    LDPC = 30,
    SHORT_GI,
    EXTENSION,
    CRC = 34,
    HT_BITS = 42
};
enum { TAIL = WIFI_TAIL_BITS, MOST_LENGTH = 4095 };

static const uint8_t rate_codes[WIFI_RATES] = {0xd, 0xf, 0x5, 0x7, 0x9, 0xb, 0x1, 0x3};
static const char failed[] = "header_failed";

wifi_headers *wifi_headers_create(arena *a)
{
    wifi_headers *h = ARENA_NEW(a, wifi_headers, 1);
    if (h)
        *h = (wifi_headers){wifi_bcc_create(a, wifi_legacy_rates[0]),
                            crc_create_custom(a, (crc_spec){8, 0x07, false})};
    return arena_ok(a) ? h : NULL;
}

size_t wifi_data_symbols(wifi_format format)
{
    const size_t bits = WIFI_SERVICE_BITS + 8 * format.length;
    return format.ldpc ? wifi_ldpc_plan_for(wifi_rate_of(format), bits).symbols
                       : wifi_bcc_symbols(wifi_rate_of(format), bits);
}

static uint8_t parity_of(const uint8_t *bits)
{
    return (uint8_t)__builtin_parityll(bits_read(bits, PARITY));
}

/* 19.3.9.3.5: to older stations, an 802.11n packet claims the length that would last as long. */
static size_t claimed_length(const wifi_header *header)
{
    const size_t symbols = wifi_data_symbols(header->format);
    return size_min(3 * (3 + (header->short_gi ? ceil_div(9 * symbols, 10) : symbols)),
                    MOST_LENGTH);
}

void wifi_header_encode(const wifi_headers *h, const wifi_header *header, uint8_t *coded)
{
    const wifi_format f = header->format;
    uint8_t bits[HT_BITS + TAIL] = {0};
    bits_write(rate_codes[f.ht ? 0 : f.index], 4, bits);
    wifi_write_number(f.ht ? claimed_length(header) : f.length, 12, bits + LENGTH);
    bits[PARITY] = parity_of(bits);
    wifi_bcc_encode(h->code, SIGNAL_BITS, bits, coded);
    if (!f.ht)
        return;
    wifi_write_number(f.index, 8, bits);
    wifi_write_number(f.length, 16, bits + HT_LENGTH);
    memset(bits + SMOOTHING, 1, 3); /* with "not sounding", and a reserved bit */
    bits[AGGREGATE] = header->aggregate;
    bits[LDPC] = f.ldpc;
    bits[SHORT_GI] = header->short_gi;
    bits_write(wifi_check_sequence(h->crc, bits, CRC), 8, bits + CRC);
    wifi_bcc_encode(h->code, HT_BITS, bits, coded + WIFI_HEADER_VALUES);
}

/* Their checks are short, so the word must also agree with the signal better than noise does. */
static bool decode(wifi_bcc *code, const float *soft, size_t count, uint8_t *bits)
{
    uint8_t coded[2 * WIFI_HEADER_VALUES];
    uint64_t room[256];
    wifi_bcc_decode(code, count / 2 - TAIL, phyfec_soft_float32(soft), room, bits);
    wifi_bcc_encode(code, count / 2 - TAIL, bits, coded);
    float agreed = 0, total = 0;
    for (size_t i = 0; i < count; i++) {
        agreed += coded[i] ? soft[i] : -soft[i];
        total += fabsf(soft[i]);
    }
    return agreed > 0.82F * total;
}

const char *wifi_signal_decode(const wifi_headers *h, const float *soft, wifi_header *header)
{
    uint8_t bits[SIGNAL_BITS + TAIL];
    const bool fits = decode(h->code, soft, WIFI_HEADER_VALUES, bits);
    const uint8_t *rate = memchr(rate_codes, (int)bits_read(bits, 4), WIFI_RATES);
    if (!fits || !rate || bits[PARITY] != parity_of(bits))
        return failed;
    *header = (wifi_header){
        .format = {wifi_number(bits + LENGTH, 12), .index = (unsigned)(rate - rate_codes)}};
    return header->format.length ? NULL : failed;
}

const char *wifi_ht_signal_decode(const wifi_headers *h, const float *soft, wifi_header *header)
{
    uint8_t bits[HT_BITS + TAIL];
    if (!decode(h->code, soft, 2 * WIFI_HEADER_VALUES, bits) ||
        wifi_check_sequence(h->crc, bits, CRC) != bits_read(bits + CRC, 8))
        return failed;
    if (bits[WIDE])
        return "unsupported_40mhz";
    if (wifi_number(bits, 7) >= WIFI_RATES || bits_read(bits + STBC, 2) ||
        bits_read(bits + EXTENSION, 2))
        return "unsupported_streams";
    *header =
        (wifi_header){{wifi_number(bits + HT_LENGTH, 16), true, bits[LDPC], wifi_number(bits, 7)},
                      bits[SHORT_GI],
                      bits[AGGREGATE]};
    return header->format.length ? NULL : "no_data";
}

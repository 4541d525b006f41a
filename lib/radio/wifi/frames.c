/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/wifi/frames.h"

#include "base/sizes.h"

#include <stdio.h>

enum { DELIMITER_BITS = 32, SIGNATURE = 0x4e };

bool wifi_frames_prepare(arena *a, listening *l, const wifi_headers *headers, wifi_frames *f)
{
    *f = (wifi_frames){l, crc_create(a, PHYFEC_CRC_32), headers->crc,
                       wifi_decoder_create(a, l->codes)};
    return arena_ok(a);
}

static double megabits(const wifi_header *header)
{
    return (double)wifi_data_per_symbol(wifi_rate_of(header->format)) /
           (header->short_gi ? 3.6 : 4);
}

void wifi_header_report(const wifi_header *header, report *r)
{
    report_text(r, "format", header->format.ht ? "802.11n" : "802.11a/g");
    report_real(r, "mbps", megabits(header));
    report_integer(r, "length", header->format.length);
    report_text(r, "coding", header->format.ldpc ? "ldpc" : "bcc");
    if (header->format.ht) {
        report_integer(r, "mcs", header->format.index);
        report_flag(r, "short_gi", header->short_gi);
        report_flag(r, "aggregate", header->aggregate);
    }
}

/* Four zero bytes are the check sequence of nothing. */
static bool deliver(const wifi_frames *f, report r, const uint8_t *bits, size_t count, double start)
{
    const bool intact =
        count > WIFI_FCS_BITS && wifi_check_sequence(f->fcs, bits, count - WIFI_FCS_BITS) ==
                                     bits_read(bits + count - WIFI_FCS_BITS, WIFI_FCS_BITS);
    r.frame.payload = bits;
    r.frame.payload_bits = count;
    report_verdict(&r, intact ? PHYFEC_OK : PHYFEC_CRC_FAILED);
    listening_deliver(f->listening, &r, start);
    return intact;
}

/* After a damaged delimiter, the next is looked for four bytes on. */
static bool deliver_aggregate(const wifi_frames *f, report r, const uint8_t *psdu, size_t count,
                              double start)
{
    bool in_step = true, any = false, passed = true;
    for (size_t at = 0; at + DELIMITER_BITS <= count; at += DELIMITER_BITS) {
        const uint8_t *delimiter = psdu + at;
        const size_t bits = 8 * (size_t)wifi_number(delimiter + 4, 12);
        if (wifi_number(delimiter + 24, 8) != SIGNATURE || at + DELIMITER_BITS + bits > count ||
            wifi_check_sequence(f->delimiter, delimiter, 16) != bits_read(delimiter + 16, 8)) {
            if (in_step) {
                report lost = r;
                lost.frame.verdict = "delimiter_failed";
                listening_deliver(f->listening, &lost, start);
                any = true;
            }
            in_step = passed = false;
        } else if (bits) {
            const bool intact = deliver(f, r, delimiter + DELIMITER_BITS, bits, start);
            at += intact || in_step ? round_up(bits, DELIMITER_BITS) : 0;
            any = true;
            in_step |= intact;
            passed &= intact;
        }
        if (any)
            r.frame = (phyfec_air_frame){r.frame.channel, .field_count = r.frame.field_count};
    }
    return passed && any;
}

bool wifi_frames_deliver(const wifi_frames *f, const wifi_header *header, const float *soft,
                         const report *packet, double start)
{
    const wifi_format format = header->format;
    const size_t count = 8 * format.length;
    int iterations;
    const uint8_t *psdu = wifi_decode(f->decoder, format, soft, &iterations);
    if (!psdu)
        return false;
    char description[80];
    snprintf(description, sizeof description, "wifi-data:length=%zu,%s=%u,coding=%s%s",
             format.length, format.ht ? "mcs" : "mbps",
             format.ht ? format.index : (unsigned)megabits(header), format.ldpc ? "ldpc" : "bcc",
             header->aggregate || count <= WIFI_FCS_BITS ? ",fcs=0" : "");
    report r = *packet;
    r.frame.code = description;
    r.frame.soft = soft;
    r.frame.soft_count = wifi_data_symbols(format) * wifi_coded_per_symbol(wifi_rate_of(format));
    if (format.ldpc)
        report_integer(&r, "iterations", (uint64_t)iterations);
    return (header->aggregate ? deliver_aggregate : deliver)(f, r, psdu, count, start);
}

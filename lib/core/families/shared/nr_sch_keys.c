/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/nr_sch_keys.h"

#include "base/sizes.h"
#include "code/family.h"
#include "keys/common_keys.h"

const phyfec_key sch_size_keys[] = {
    {"tbs", "TBS (bits)", PHYFEC_KEY_INTEGER, 1, PHYFEC_NR_MAX_TBS, .example = "8424",
     .required = true,
     .help = "The transport block without its CRC. phyfec.nr_tbs() gives it for an allocation."},
    {"rate", "Target code rate", PHYFEC_KEY_REAL, 0.001, 0.999, .example = "512/1024",
     .required = true,
     .help = "That of the MCS, as 449/1024 or a decimal. It only chooses the base graph."},
    {0}};

#define LENGTH_KEY(is_required)                                                                    \
    {                                                                                              \
        "g", "Coded bits (G)", PHYFEC_KEY_INTEGER, 1, SCH_MAX_G,                                   \
            .example = "16896", .required = (is_required),                                         \
            .help = "Bits in this transmission: a multiple of qm x layers."                        \
    }

const phyfec_key sch_length_key[] = {LENGTH_KEY(true), {0}};
const phyfec_key sch_optional_length_key[] = {LENGTH_KEY(false), {0}};

const phyfec_key sch_transmission_keys[] = {
    {"qm", "Bits a symbol", PHYFEC_KEY_CHOICE, .choices = "1|2|4|6|8", .example = "2",
     .required = true, .help = "1 for BPSK, 2 for QPSK, up to 8 for 256-QAM."},
    {"layers", "Layers", PHYFEC_KEY_INTEGER, 1, SCH_MAX_LAYERS, .fallback = "1",
     .help = "Spatial layers that carry the transport block."},
    {"rv", "Redundancy version", PHYFEC_KEY_CHOICE, .choices = "0|1|2|3", .fallback = "0",
     .help = "Where reading starts in the circular buffer. At high rates, 1 and 2 do not decode "
             "alone."},
    {"tbs_lbrm", "TBS_LBRM (bits)", PHYFEC_KEY_INTEGER, 1, 1e9,
     .help =
         "TBS_LBRM of the standard's limited-buffer rate matching. Leave out for the full buffer."},
    {"cbgs", "Code block groups", PHYFEC_KEY_INTEGER, 1, PHYFEC_NR_MAX_GROUPS, .fallback = "1",
     .help = "The most groups; there are fewer if there are fewer code blocks."},
    {"cbgti", "Groups sent", PHYFEC_KEY_TEXT,
     .help = "One 0 or 1 a group, such as 0110. Leave out to send all."},
    {"soft_buffer", "Soft buffer (N_IR)", PHYFEC_KEY_INTEGER, 1, 1e9,
     .help = "Soft values of a HARQ process, shared out again among the blocks of each "
             "transmission. Not in the standard: set it at both ends."},
    {"rounding", "Buffer rounding", PHYFEC_KEY_CHOICE, .choices = "down|up", .fallback = "down",
     .help = "Of a block's share of soft_buffer."},
    {"weights", "Buffer weights", PHYFEC_KEY_INTEGER, 1, 1000, .list = true,
     .help = "One entry a group: its blocks' shares of soft_buffer are in this proportion."},
    {"min_rate", "Lowest code rate", PHYFEC_KEY_REAL, 0.001, 1,
     .help = "Limits a block's buffer to the largest code block over this. Not in the standard."},
    {"group_crc", "CRC on each group", PHYFEC_KEY_CHOICE, .choices = PHYFEC_CRC_NAMES,
     .fallback = "none",
     .help =
         "A wrong block that passes its own CRC then costs only its group. Not in the standard."},
    {0}};

const phyfec_key sch_receiver_keys[] = {
    KEY_ITERATIONS("20"),
    KEY_MIN_RELIABILITY,
    KEY_THREADS("Decode the code blocks of a transport block on this many threads."),
    FRAME_KEYS,
    {0}};

/* A transport block of another size than the description's may have fewer groups. */
static bool read_weights(arena *a, const key_values *keys, sch_format *f)
{
    const size_t count = keys_count(keys, "weights");
    if (count && !f->soft_buffer)
        return arena_refuse(a, "weights needs soft_buffer");
    if (count && count != f->cbgs)
        return arena_refuse(a, "weights has %zu entries, but cbgs=%zu", count, f->cbgs);
    for (size_t g = 0; g < f->cbgs; g++)
        f->weights[g] = count ? keys_size_at(keys, "weights", g) : 1;
    return true;
}

sch_transmission sch_transmission_read(const key_values *keys, sch_changes changes, size_t tbs,
                                       size_t blocks)
{
    sch_transmission t = {keys_size(keys, "g"), changes.rate ? changes.qm : keys_size(keys, "qm"),
                          keys_size(keys, "layers"), keys_size(keys, "rv"), 0};
    const size_t unit = t.qm * t.layers;
    if (changes.rate) /* with room for the CRCs */
        t.g = round_up(ceil_div((tbs + 24 * blocks) * 1024, changes.rate), unit);
    else if (!keys_given(keys, "g"))
        t.g = unit * blocks;
    else if (changes.tbs) /* the CRC counts, or a tiny block would get too few bits */
        t.g = round_up(ceil_div(t.g * (tbs + 16), keys_size(keys, "tbs") + 16), unit);
    return t;
}

bool sch_description_read(arena *a, const key_values *keys, sch_changes changes,
                          sch_description *out)
{
    const size_t tbs = changes.tbs;
    sch_format *f = &out->format;
    *f = (sch_format){.tbs = tbs ? tbs : keys_size(keys, "tbs"),
                      .rate = changes.rate ? (double)changes.rate / 1024 : keys_real(keys, "rate"),
                      .cbgs = keys_size(keys, "cbgs"),
                      .tbs_lbrm = keys_size(keys, "tbs_lbrm"),
                      .soft_buffer = keys_size(keys, "soft_buffer"),
                      .min_rate = keys_real(keys, "min_rate"),
                      .rounds_up = keys_is(keys, "rounding", "up"),
                      .group_crc = (phyfec_crc)keys_choice(keys, "group_crc")};
    if (f->tbs > PHYFEC_NR_MAX_TBS)
        return arena_refuse(a, "tbs=%zu is not from 1 to %d", f->tbs, PHYFEC_NR_MAX_TBS);
    if (!read_weights(a, keys, f) || !sch_format_derive(a, f))
        return false;
    sch_transmission *t = &out->transmission;
    *t = sch_transmission_read(keys, changes, f->tbs, f->blocks);
    t->groups = sch_all_groups(f);
    phyfec_error error;
    if ((keys_given(keys, "cbgti") &&
         sch_parse_cbgti(f, keys_text(keys, "cbgti"), &t->groups, &error)) ||
        sch_check(f, t, &error))
        return arena_refuse(a, "%s", error.message);
    return true;
}

sch_settings sch_settings_read(const key_values *keys)
{
    return (sch_settings){keys_size(keys, "iterations"), keys_size(keys, "threads"),
                          (float)keys_real(keys, "min_reliability")};
}

unsigned sch_figures(sch_settings settings)
{
    return FIGURE(ITERATIONS) | (settings.min_reliability > 0 ? FIGURE(RELIABILITY) : 0);
}

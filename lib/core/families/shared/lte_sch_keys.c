/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/lte_sch_keys.h"

#include "keys/common_keys.h"

const phyfec_key lte_sch_size_key[] = {{"tbs", "TBS (bits)", PHYFEC_KEY_INTEGER, 1, LTE_MAX_TBS,
                                        .example = "6120", .required = true,
                                        .help = "The transport block without its CRC."},
                                       {0}};

const phyfec_key lte_sch_transmission_keys[] = {
    {"qm", "Bits a symbol", PHYFEC_KEY_CHOICE, .choices = "1|2|4|6|8", .example = "2",
     .required = true, .help = "2 for QPSK, up to 8 for 256-QAM."},
    {"layers", "Layers", PHYFEC_KEY_INTEGER, 1, 4, .fallback = "1",
     .help = "Those that carry the transport block; 2 for transmit diversity."},
    {"rv", "Redundancy version", PHYFEC_KEY_CHOICE, .choices = "0|1|2|3", .fallback = "0",
     .help = "Where reading starts in the circular buffer. At high rates, only 0 decodes alone."},
    {"n_ir", "Soft buffer (N_IR)", PHYFEC_KEY_INTEGER, 1, 1e9,
     .help = "Soft values of a HARQ process, shared among the blocks. Leave out for no limit."},
    {0}};

const phyfec_key lte_sch_receiver_keys[] = {KEY_ITERATIONS("8"), FRAME_KEYS, {0}};

lte_transmission lte_transmission_read(const key_values *keys)
{
    return (lte_transmission){keys_size(keys, "g"),
                              keys_size(keys, "qm") * keys_size(keys, "layers"),
                              keys_size(keys, "rv")};
}

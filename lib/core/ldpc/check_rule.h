/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the LDPC decoders' plans need to know of ldpc/check.h. */
#ifndef PHYFEC_LDPC_CHECK_RULE_H
#define PHYFEC_LDPC_CHECK_RULE_H

#define CHECK_MOST_LIGHT 11 /* edges whose values fit the registers of every set */

typedef enum {
    /* With an offset, as min-sum overstates a message, most where the two least magnitudes are
     * close. */
    CHECK_MIN_SUM,
    /* The weakest edge gets the box-plus of all the others, and those get that of the whole check
     * (Jones and others' A-min*). It suits any degree. */
    CHECK_BOX_PLUS
} check_rule;

#endif

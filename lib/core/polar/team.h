/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Decoding one frame on several threads, with exactly the sequential decoder's results. */
#ifndef PHYFEC_POLAR_TEAM_H
#define PHYFEC_POLAR_TEAM_H

#include "polar/search.h"

typedef struct polar_team polar_team;

/* Takes each segment's final guess in turn, one call at a time, and says whether to go on. */
typedef bool polar_settler(void *context, size_t segment, const polar_guess *guess);

/* The caller's thread is one of the team and works with `search`. NULL, and no failure, for a plan
 * that has no use for threads. */
polar_team *polar_team_create(arena *a, polar_search *search, polar_settler *settle, void *context);

/* Settles `segment`, whose lists shorter than `list` have failed, and those after it. */
void polar_team_run(polar_team *team, const polar_frame *frame, size_t segment, size_t list,
                    const uint32_t *known);

#endif

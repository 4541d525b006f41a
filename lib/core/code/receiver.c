/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What happens to a frame of any family on its way to a result. */
#include "code/object.h"

#include <string.h>

void code_decode_frames(const phyfec_code *code, const code_worker *w, code_frame frame,
                        size_t count)
{
    const code_family *family = code->family;
    memset(frame.result, 0, count * sizeof *frame.result);
    if (frame.findings.width)
        memset(frame.findings.values, 0, count * frame.findings.width * sizeof(float));
    while (count) {
        size_t done =
            count > 1 && family->decode_batch ? family->decode_batch(w->state, &frame, count) : 0;
        if (!done) {
            family->decode(w->state, &frame);
            done = 1;
        }
        frame = code_skip(code, frame, done);
        count -= done;
    }
}

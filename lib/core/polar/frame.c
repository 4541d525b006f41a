/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reading a frame's soft values, and judging how much signal they hold. */
#include "base/soft.h"
#include "polar/search.h"

static void count_blind(const polar_plan *plan, const uint32_t *blind, size_t *counts)
{
    const polar_code *code = plan->code;
    size_t segment = 0;
    for (size_t word = 0; word < polar_words(code->n); word++)
        for (uint32_t rest = blind[word] & code->information.mask[word]; rest; rest &= rest - 1) {
            while (32 * word + (size_t)__builtin_ctz(rest) >= plan->first_position[segment + 1])
                segment++;
            counts[segment]++;
        }
}

/* A list can try every value of log2(list) bits, and frozen bits rule more out on the way. The
 * test may settle a few others, as long as half of its strength is left to check the result. */
static size_t most_blind(const polar_segment *part)
{
    size_t bits = part->check_bits / 2;
    for (size_t list = part->list; list > 1; list /= 2)
        bits++;
    return size_min(bits, POLAR_MOST_BLIND);
}

void polar_frame_read(const polar_plan *plan, const soft_kernels *kernels, phyfec_soft soft,
                      uint32_t *scratch, polar_frame *frame)
{
    const polar_code *code = plan->code;
    const polar_options *options = &plan->options;
    const soft_level level = soft_level_for(kernels, soft, code->n, plan->rate);
    kernels->quantise(soft, code->n, level, plan->level, INT8_MAX, frame->soft);
    for (size_t i = 0; i < options->shortened_count; i++)
        frame->soft[options->shortened[i]] = -INT8_MAX;
    if (code->transposed)
        polar_reverse(frame->soft, code->n);
    const polar_census census = code->packed->survey(frame->soft, code->n);
    const size_t received = census.nonzero - options->shortened_count;
    frame->magnitude = census.magnitude - (uint32_t)(INT8_MAX * options->shortened_count);
    size_t blind[PHYFEC_MAX_SEGMENTS] = {0};
    if (code->n - census.nonzero >= code->distance) { /* fewer zeros cannot hide a bit */
        code->packed->find_blind(frame->soft, code->n, scratch);
        count_blind(plan, scratch, blind);
    }
    for (size_t i = 0; i < options->segment_count; i++) {
        const polar_segment *part = &options->segments[i];
        const bool lost =
            received < plan->first_bit[i] + part->bits || (blind[i] && blind[i] > most_blind(part));
        frame->signal[i] = lost ? SIGNAL_LOST : blind[i] ? SIGNAL_GAPPED : SIGNAL_WHOLE;
    }
}

float polar_frame_reliability(const polar_plan *plan, const polar_frame *frame,
                              const uint32_t *codeword)
{
    const polar_code *code = plan->code;
    const uint32_t against = code->packed->magnitude_against(frame->soft, codeword, code->n);
    return frame->magnitude ? 1 - 2 * (float)against / (float)frame->magnitude : 0;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Uses what callers allocate, with a canary after each, and prints what comes back. It keeps to the
 * first release's interface. */
#include <phyfec/code.h>
#include <phyfec/harq.h>
#include <phyfec/sim.h>
#include <phyfec/splitter.h>
#include <stdio.h>

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments declare */
#define GUARDED(type, name)                                                                        \
    struct {                                                                                       \
        type value;                                                                                \
        unsigned canary;                                                                           \
    } name = {.canary = 0xc0ffee}
/* NOLINTEND(bugprone-macro-parentheses) */

static uint8_t payload[648] = {1, 0, 1, 1}, coded[1296], decoded[648];
static float soft[1296];

static void modulate(void)
{
    for (size_t i = 0; i < sizeof coded; i++)
        soft[i] = coded[i] ? 1 : -1;
}

static void use_code(void)
{
    phyfec_code *code = phyfec_code_create_threaded("polar:n=256,payload=40+60,crc=16+16", 2, NULL);
    const phyfec_code_info *info = phyfec_code_describe(code);
    struct {
        phyfec_result value[2];
        unsigned canary;
    } results = {.canary = 0xc0ffee};
    phyfec_code_encode(code, payload, 2, coded, NULL);
    modulate();
    for (size_t i = 256; i < 512; i++)
        soft[i] = 0;
    phyfec_code_decode(code, phyfec_soft_float32(soft), 2, decoded, results.value);
    printf("%s %s %zu %zu: %s %s %s %d%d %x\n", info->family->name,
           phyfec_family_key(info->family, 1)->name, info->segment_bits[1], info->coded_bits,
           phyfec_verdict_name(results.value[0].verdict),
           phyfec_verdict_name(results.value[1].verdict),
           phyfec_verdict_name(results.value[1].segment_verdict[1]), decoded[0], decoded[1],
           results.canary);
    phyfec_code_destroy(code);
}

static void use_simulator(void)
{
    phyfec_sim *sim =
        phyfec_sim_create("uncoded:payload=100", PHYFEC_CHANNEL_AWGN, 1, PHYFEC_ISA_AUTO, NULL);
    GUARDED(phyfec_sim_counts, counts);
    phyfec_sim_run(sim, &(phyfec_sim_chunk){1, 3, 0, 50, 0, 0}, &counts.value, NULL);
    printf("%d %d %d %x\n", (int)counts.value.frames, (int)counts.value.bit_errors,
           (int)counts.value.verdicts[PHYFEC_UNCHECKED], counts.canary);
    phyfec_sim_destroy(sim);
}

static void use_harq(void)
{
    const char *description = "nr-sch:tbs=552,rate=0.5,g=1296,qm=2";
    const phyfec_harq_settings settings = {2, 4, 2, {0, 2}, 8, false};
    phyfec_harq_transmitter *sender = phyfec_harq_transmitter_create(description, &settings, NULL);
    phyfec_harq_receiver *receiver = phyfec_harq_receiver_create(description, 2, NULL);
    GUARDED(phyfec_harq_grant, grant);
    GUARDED(phyfec_harq_reception, got);
    GUARDED(phyfec_harq_outcome, outcome);
    uint64_t block;
    phyfec_harq_submit(sender, payload, &block, NULL);
    phyfec_harq_transmit(sender, &grant.value, coded);
    modulate();
    phyfec_harq_receive(receiver, &grant.value, phyfec_soft_float32(soft), decoded, &got.value,
                        NULL);
    phyfec_harq_take_feedback(sender, &got.value.feedback);
    phyfec_harq_next_outcome(sender, &outcome.value);
    printf("%zu %d %d %x\n", grant.value.g, got.value.deliver, outcome.value.acknowledged,
           grant.canary & got.canary & outcome.canary);
    phyfec_harq_transmitter_destroy(sender);
    phyfec_harq_receiver_destroy(receiver);
}

int main(void)
{
    use_code();
    use_simulator();
    use_harq();
    return 0;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Monte-Carlo loop, for phyfec.sim. */
#include "bindings.h"

#include <phyfec/constellation.h>
#include <phyfec/sim.h>

namespace gr::phyfec::python
{
namespace
{

struct simulator {
    simulator(const py::object &code, int channel, unsigned bits_per_symbol)
        : object(own(phyfec_sim_create(description_of(code).c_str(), phyfec_channel(channel),
                                       bits_per_symbol, PHYFEC_ISA_AUTO, &error),
                     phyfec_sim_destroy, error))
    {
    }

    phyfec_error error{};
    const owner<phyfec_sim> object;
    std::mutex lock;
    bool harq = false;
};

py::dict run(simulator &self, uint64_t seed, double level, uint64_t first_frame, uint64_t frames,
             uint64_t block_errors, uint64_t undetected)
{
    const phyfec_sim_chunk chunk{seed, level, first_frame, frames, block_errors, undetected};
    phyfec_sim_counts counts;
    const uint64_t bits_sent = unlocked(self.lock, [&] {
        if (phyfec_sim_run(self.object.get(), &chunk, &counts, &self.error) != PHYFEC_SUCCESS)
            raise(self.error);
        return phyfec_sim_bits_sent(self.object.get());
    });
    py::dict named = named_counts(counts);
    if (self.harq)
        named["bits_sent"] = bits_sent;
    return named;
}

/* The standard spelling, and the bits a symbol. */
py::tuple modulation(const std::string &name)
{
    phyfec_error error;
    const unsigned bits = phyfec_modulation_bits(name.c_str(), &error);
    if (!bits)
        raise(error);
    return py::make_tuple(phyfec_modulation_name(bits), bits);
}

const binder registered([](py::module_ &module) {
    py::class_<simulator> type(module, "_Simulator");
    type.def(py::init<const py::object &, int, unsigned>())
        .def("run", run, "seed"_a, "level"_a, "first_frame"_a, "frames"_a, "block_errors"_a = 0,
             "undetected"_a = 0)
        .def(
            "set_fading",
            [](simulator &self, double k_factor, size_t symbols) {
                if (phyfec_sim_set_fading(self.object.get(), k_factor, symbols, &self.error))
                    raise(self.error);
            },
            "k_factor"_a, "symbols"_a)
        .def(
            "set_harq",
            [](simulator &self, size_t transmissions) {
                if (phyfec_sim_set_harq(self.object.get(), transmissions, &self.error))
                    raise(self.error);
                self.harq = true;
            },
            "transmissions"_a)
        .def_static("modulation", modulation);
    type.attr("MAX_DB") = PHYFEC_SIM_MAX_DB;
    type.attr("CHANNELS") =
        py::dict("awgn"_a = int(PHYFEC_CHANNEL_AWGN), "rayleigh"_a = int(PHYFEC_CHANNEL_RAYLEIGH),
                 "erasure"_a = int(PHYFEC_CHANNEL_ERASURE), "noise"_a = int(PHYFEC_CHANNEL_NOISE));
});

} // namespace

py::dict named_counts(const phyfec_sim_counts &counts)
{
    py::dict named("frames"_a = counts.frames, "block_errors"_a = counts.block_errors,
                   "undetected"_a = counts.undetected, "bit_errors"_a = counts.bit_errors,
                   "bit_errors_squared"_a = counts.bit_errors_squared);
    for (int v = 0; v < PHYFEC_VERDICT_COUNT; v++)
        named[phyfec_verdict_name(static_cast<phyfec_verdict>(v))] = counts.verdicts[v];
    return named;
}

} // namespace gr::phyfec::python

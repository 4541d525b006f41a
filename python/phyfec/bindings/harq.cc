/* SPDX-License-Identifier: GPL-3.0-or-later */
/* HarqTransmitter, HarqReceiver, their blocks, and the sizes of the shared channel. */
#include "bindings.h"

#include <gnuradio/phyfec/harq.h>
#include <gnuradio/phyfec/harq_core.h>

namespace gr::phyfec::python
{
namespace
{

template <typename T>
using maybe = std::optional<T>;

/* pybind11 would answer a negative size with a TypeError that names nothing. */
size_t size_of(const char *name, int64_t value)
{
    if (value < 0)
        throw py::value_error(std::string(name) + "=" + std::to_string(value) + " is negative");
    return static_cast<size_t>(value);
}

struct reception : result {
    phyfec_harq_reception got;
    size_t groups;
};

struct transmission {
    phyfec_harq_grant grant;
    std::string cbgti;
    py::array coded;
    size_t tbs;
};

std::string description_or_none(const py::object &code)
{
    return code.is_none() ? "" : description_of(code);
}

struct receiver {
    receiver(const py::object &code, int64_t processes)
        : core(make_harq_receiver(description_of(code), size_of("processes", processes)))
    {
    }

    const phyfec_harq_info &info() const { return *phyfec_harq_receiver_describe(core.get()); }

    reception receive(const py::object &soft, maybe<int64_t> rv, const maybe<std::string> &cbgti,
                      maybe<bool> new_data, maybe<int64_t> qm, maybe<int64_t> layers, bool flush,
                      int64_t process, maybe<uint64_t> block, size_t attempt, maybe<int64_t> tbs,
                      const py::object &code)
    {
        const frame_array in = soft_frames(soft, 0);
        if (in.batch)
            throw py::value_error("a HARQ receiver takes one transmission a call, of shape (g,)");
        const std::lock_guard guard(wait_for(lock), std::adopt_lock);
        phyfec_harq_grant grant =
            select(core.get(), description_or_none(code), size_of("tbs", tbs.value_or(0))).usual;
        grant.process = size_of("process", process);
        const phyfec_harq_novelty novelty = !new_data   ? PHYFEC_HARQ_UNTIL_DELIVERED
                                            : *new_data ? PHYFEC_HARQ_NEW_DATA
                                                        : PHYFEC_HARQ_SAME_DATA;
        grant.block = block.value_or(phyfec_harq_number_block(core.get(), grant.process, novelty));
        grant.attempt = attempt;
        grant.g = in.width;
        grant.qm = qm ? size_of("qm", *qm) : grant.qm;
        grant.layers = layers ? size_of("layers", *layers) : grant.layers;
        grant.rv = rv ? size_of("rv", *rv) : grant.rv;
        grant.groups = cbgti ? parse_cbgti(info(), *cbgti) : grant.groups;
        grant.flush = flush;
        reception out{
            {in.like<uint8_t>(info().tbs), {}, false, info().figures, 1}, {}, info().groups};
        auto *payload = static_cast<uint8_t *>(out.payload.mutable_data());
        const phyfec_soft values = in.soft();
        {
            const py::gil_scoped_release released;
            phyfec_error error;
            if (phyfec_harq_receive(core.get(), &grant, values, payload, &out.got, &error))
                raise(error);
        }
        out.frames = {out.got.result};
        return out;
    }

    void reset(const py::object &code)
    {
        const std::lock_guard guard(wait_for(lock), std::adopt_lock);
        core = make_harq_receiver(description_of(code), info().processes);
    }

    /* Takes the lock without the GIL, which its holder may be waiting for. */
    static std::mutex &wait_for(std::mutex &mutex)
    {
        const py::gil_scoped_release released;
        mutex.lock();
        return mutex;
    }

    owner<phyfec_harq_receiver> core;
    std::mutex lock;
};

void bind_receiver(py::module_ &module)
{
    using R = const reception &;
    py::class_<reception, result>(module, "HarqResult", "A Result, with the feedback to send.")
        .def_property_readonly("group_ok",
                               [](R self) {
                                   py::array_t<bool> ok(static_cast<py::ssize_t>(self.groups));
                                   for (size_t g = 0; g < self.groups; g++)
                                       ok.mutable_data()[g] = self.got.feedback.groups_ok >> g & 1;
                                   return ok;
                               })
        .def(py::pickle(
            [](R self) {
                return py::make_tuple(result_state(self), to_bytes(&self.got), self.groups);
            },
            [](const py::tuple &state) {
                return reception{result_from_state(state[0]),
                                 from_bytes<phyfec_harq_reception>(state[1]).at(0),
                                 state[2].cast<size_t>()};
            }))
        .def_property_readonly("deliver", [](R self) { return self.got.deliver; })
        .def_property_readonly("lost_block", [](R self) {
            return self.got.lost ? maybe<uint64_t>(self.got.lost_block) : std::nullopt;
        });

    py::class_<receiver>(module, "HarqReceiver", "Combines the transmissions of nr-sch blocks.")
        .def(py::init<const py::object &, int64_t>(), "code"_a, "processes"_a = 1)
        .def("receive", &receiver::receive, "soft"_a, "rv"_a = py::none(), "cbgti"_a = py::none(),
             "new_data"_a = py::none(), "qm"_a = py::none(), "layers"_a = py::none(),
             "flush"_a = false, "process"_a = 0, "block"_a = py::none(), "attempt"_a = 0,
             "tbs"_a = py::none(), "code"_a = py::none(),
             "Takes one transmission; g is len(soft), and what is not given is the description's.")
        .def("reset", &receiver::reset, "code"_a, "Forgets everything and takes another format.")
        .def(
            "soft_values",
            [](receiver &self, size_t process) {
                return unlocked(self.lock,
                                [&] { return phyfec_harq_soft_values(self.core.get(), process); });
            },
            "process"_a = 0, "How many soft values a process holds.")
        .def_property_readonly("payload_bits", [](const receiver &self) { return self.info().tbs; })
        .def_property_readonly("groups", [](const receiver &self) { return self.info().groups; });
}

/* Its calls are short and keep the GIL, which makes them safe among threads. */
struct transmitter {
    uint64_t submit(const py::object &bits, const py::object &code)
    {
        const frame_array in = bit_frames(bits, 0);
        if (in.batch || !in.width)
            throw py::value_error("a HARQ transmitter takes one transport block a call");
        most_bits =
            std::max(most_bits, select(core.get(), description_or_none(code), in.width).usual.g);
        uint64_t block = 0;
        phyfec_error error;
        if (phyfec_harq_submit(core.get(), in.bits(), &block, &error))
            raise(error);
        return block;
    }

    maybe<transmission> transmit() const
    {
        py::array_t<uint8_t> coded(static_cast<py::ssize_t>(most_bits));
        phyfec_harq_grant grant;
        if (!phyfec_harq_transmit(core.get(), &grant, coded.mutable_data()))
            return std::nullopt;
        const phyfec_harq_info &info = *phyfec_harq_process_describe(core.get(), grant.process);
        return transmission{grant, group_text(grant.groups, info.groups),
                            coded[py::slice(0, static_cast<py::ssize_t>(grant.g), 1)], info.tbs};
    }

    bool feedback(const py::object &group_ok, int64_t process, int64_t block, int64_t attempt) const
    {
        const frame_array ok = bit_frames(group_ok, 0);
        const phyfec_harq_info *info = phyfec_harq_process_describe(core.get(), size_t(process));
        if (ok.width > PHYFEC_NR_MAX_GROUPS || !ok.width)
            throw py::value_error("group_ok needs one entry for each group");
        if (!info || ok.width != info->groups)
            return false; /* for an earlier block of another size */
        phyfec_harq_feedback answer{size_t(process), uint64_t(block), size_t(attempt), 0};
        for (size_t g = 0; ok.frames && g < ok.width; g++)
            answer.groups_ok |= uint32_t(ok.bits()[g] != 0) << g;
        return phyfec_harq_take_feedback(core.get(), &answer);
    }

    std::vector<phyfec_harq_outcome> outcomes() const
    {
        std::vector<phyfec_harq_outcome> all;
        for (phyfec_harq_outcome outcome; phyfec_harq_next_outcome(core.get(), &outcome);)
            all.push_back(outcome);
        return all;
    }

    owner<phyfec_harq_transmitter> core;
    size_t most_bits = 0; /* of a transmission so far */
};

const std::vector<int> usual_versions{0, 2, 3, 1};

void bind_transmitter(py::module_ &module)
{
    using T = const transmission &;
    py::class_<transmission>(module, "HarqTransmission",
                             "Coded bits and their control information.")
        .def(py::pickle(
            [](T self) {
                return py::make_tuple(to_bytes(&self.grant), self.cbgti, self.coded, self.tbs);
            },
            [](const py::tuple &state) {
                return transmission{from_bytes<phyfec_harq_grant>(state[0]).at(0),
                                    state[1].cast<std::string>(), state[2].cast<py::array>(),
                                    state[3].cast<size_t>()};
            }))
        .def_readonly("coded", &transmission::coded)
        .def_readonly("tbs", &transmission::tbs)
        .def_readonly("cbgti", &transmission::cbgti)
        .def_property_readonly("rv", [](T self) { return self.grant.rv; })
        .def_property_readonly("process", [](T self) { return self.grant.process; })
        .def_property_readonly("block", [](T self) { return self.grant.block; })
        .def_property_readonly("attempt", [](T self) { return self.grant.attempt; })
        .def_property_readonly("new_data", [](T self) { return self.grant.attempt == 0; });

    py::class_<phyfec_harq_outcome>(module, "HarqOutcome", "How a transport block ended.")
        .def(py::pickle(
            [](const phyfec_harq_outcome &self) { return to_bytes(&self); },
            [](const py::bytes &state) { return from_bytes<phyfec_harq_outcome>(state).at(0); }))
        .def_readonly("block", &phyfec_harq_outcome::block)
        .def_readonly("process", &phyfec_harq_outcome::process)
        .def_readonly("transmissions", &phyfec_harq_outcome::transmissions)
        .def_readonly("acknowledged", &phyfec_harq_outcome::acknowledged);

    py::class_<transmitter>(module, "HarqTransmitter",
                            "Sends nr-sch blocks and repeats failed groups.")
        .def(py::init([](const py::object &code, int64_t processes, int64_t most,
                         const std::vector<int> &versions, int64_t timeout, bool keep_g) {
                 return transmitter{
                     make_harq_transmitter(description_of(code), size_of("processes", processes),
                                           size_of("max_transmissions", most), versions,
                                           size_of("timeout", timeout), keep_g)};
             }),
             "code"_a, "processes"_a = 1, "max_transmissions"_a = 4,
             "rv_sequence"_a = usual_versions, "timeout"_a = 8, "keep_g"_a = false)
        .def("submit", &transmitter::submit, "bits"_a, "code"_a = py::none(),
             "Takes a transport block of any size, for this code or the transmitter's own; returns "
             "its number.")
        .def("transmit", &transmitter::transmit, "The next transmission that is due, or None.")
        .def("feedback", &transmitter::feedback, "group_ok"_a, "process"_a, "block"_a, "attempt"_a,
             "Takes the answer to a transmission. False if it was late, repeated or unknown.")
        .def(
            "tick", [](const transmitter &self) { phyfec_harq_tick(self.core.get()); },
            "Moves the clock on; after `timeout` ticks without feedback a transmission has failed.")
        .def("outcomes", &transmitter::outcomes,
             "The blocks that have ended; frees their processes.")
        .def_property_readonly("free_processes", [](const transmitter &self) {
            return phyfec_harq_free_processes(self.core.get());
        });
}

void bind_blocks(py::module_ &module)
{
    block_class<harq_transmitter>(module, "harq_transmitter",
                                  "Transport blocks in, transmissions out.")
        .def(py::init([](const py::object &code, size_t processes, size_t most,
                         const std::vector<int> &versions, double timeout, bool keep_g, bool packed,
                         bool adapt) {
                 auto block = harq_transmitter::make(description_of(code), processes, most,
                                                     versions, timeout, keep_g, packed);
                 if (adapt)
                     block->adapt();
                 return block;
             }),
             "code"_a, "processes"_a = 8, "max_transmissions"_a = 4,
             "rv_sequence"_a = usual_versions, "timeout"_a = 0.5, "keep_g"_a = false,
             "packed"_a = true, "adapt"_a = false)
        .def("acknowledged", &harq_transmitter::acknowledged)
        .def("given_up", &harq_transmitter::given_up)
        .def("set_code", set_code<harq_transmitter>, "code"_a)
        .def("dropped", &harq_transmitter::dropped);

    block_class<harq_receiver>(module, "harq_receiver",
                               "Transmissions in, blocks and feedback out.")
        .def(py::init([](const py::object &code, size_t processes, bool packed) {
                 return harq_receiver::make(description_of(code), processes, packed);
             }),
             "code"_a, "processes"_a = 8, "packed"_a = true)
        .def("delivered", &harq_receiver::delivered)
        .def("set_code", set_code<harq_receiver>, "code"_a)
        .def("dropped", &harq_receiver::dropped);
}

size_t transport_block_size(int64_t prbs, int64_t re_per_prb, double rate, int64_t qm,
                            int64_t layers, double scaling)
{
    const phyfec_nr_allocation allocation{
        size_of("prbs", prbs), size_of("re_per_prb", re_per_prb), rate,
        size_of("qm", qm),     size_of("layers", layers),         scaling};
    phyfec_error error;
    const size_t tbs = phyfec_nr_tbs(&allocation, &error);
    if (!tbs)
        raise(error);
    return tbs;
}

const binder registered([](py::module_ &module) {
    bind_receiver(module);
    bind_transmitter(module);
    bind_blocks(module);
    module.def("nr_tbs", transport_block_size, "prbs"_a, "re_per_prb"_a, "rate"_a, "qm"_a,
               "layers"_a = 1, "scaling"_a = 1.0, "The transport block size of TS 38.214 5.1.3.2.");
    module.def("nr_soft_buffer", phyfec_nr_soft_buffer, "n_soft"_a, "k_c"_a = 1.0, "k_mimo"_a = 1,
               "processes"_a = 8, "m_limit"_a = 8, "N_IR from a terminal's capability.");
});

} // namespace
} // namespace gr::phyfec::python

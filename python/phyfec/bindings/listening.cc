/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "bindings.h"

#include <gnuradio/phyfec/listener.h>
#include <gnuradio/phyfec/wifi_transmitter.h>
#include <phyfec/listen.h>
#include <phyfec/wifi.h>
#include <pybind11/complex.h>

namespace gr::phyfec::python
{
namespace
{

using samples = py::array_t<gr_complex, py::array::c_style | py::array::forcecast>;

py::object value_of(const phyfec_field &field)
{
    if (field.type == PHYFEC_FIELD_TEXT)
        return py::str(field.text);
    const py::float_ number(field.number);
    return field.type == PHYFEC_FIELD_INTEGER ? py::int_(number)
           : field.type == PHYFEC_FIELD_FLAG  ? py::bool_(number)
                                              : py::object(number);
}

py::dict describe(const phyfec_air_frame &frame)
{
    py::dict out("channel"_a = frame.channel, "accepted"_a = frame.accepted,
                 "verdict"_a = frame.verdict, "offset"_a = frame.start);
    for (size_t i = 0; i < frame.field_count; i++)
        out[frame.fields[i].name] = value_of(frame.fields[i]);
    out["payload"] =
        py::array_t<uint8_t>(static_cast<py::ssize_t>(frame.payload_bits), frame.payload);
    out["bytes"] = to_bytes(frame.bytes, (frame.payload_bits + 7) / 8);
    if (frame.code) {
        out["code"] = frame.code;
        out["soft"] = py::array_t<float>(static_cast<py::ssize_t>(frame.soft_count), frame.soft);
    }
    return out;
}

class air_listener
{
public:
    air_listener(const std::string &standard, double sample_rate, double frequency)
    {
        phyfec_error error;
        d_listener = own(
            phyfec_listener_create(standard.c_str(), sample_rate, frequency, keep, this, &error),
            phyfec_listener_destroy, error);
    }

    /* The frames that `work` brings. */
    template <typename F>
    py::list run(F work)
    {
        py::list frames;
        unlocked(d_lock, [&] {
            d_frames = &frames;
            work(d_listener.get());
            if (d_failure)
                std::rethrow_exception(std::exchange(d_failure, nullptr));
        });
        return frames;
    }

private:
    static void keep(void *user, const phyfec_air_frame *frame)
    {
        auto *self = static_cast<air_listener *>(user);
        const py::gil_scoped_acquire held;
        try {
            self->d_frames->append(describe(*frame));
        } catch (...) {
            self->d_failure = std::current_exception();
        }
    }

    owner<phyfec_listener> d_listener{nullptr, nullptr};
    std::mutex d_lock;
    py::list *d_frames = nullptr;
    std::exception_ptr d_failure;
};

py::list push(air_listener &self, const py::object &given)
{
    const py::array array = py::array::ensure(given);
    if (!array || array.ndim() != 1 || (array.size() && array.dtype().kind() != 'c'))
        throw py::value_error("samples must be a complex array of one dimension");
    const samples values(array);
    const auto *parts = reinterpret_cast<const float *>(values.data());
    const size_t count = values.size();
    return self.run([&](phyfec_listener *l) { phyfec_listener_push(l, parts, count); });
}

/* An array of wider numbers gives its values, not its memory. */
std::string bytes_of(const py::object &payload)
{
    if (py::isinstance<py::int_>(payload) || py::isinstance<py::str>(payload))
        throw py::value_error("the payload must be bytes");
    const py::object values = py::hasattr(payload, "tolist") ? payload.attr("tolist")() : payload;
    return py::module_::import("builtins").attr("bytes")(values).cast<std::string>();
}

samples wifi_waveform(const py::object &code, const py::object &payload_bytes, bool short_gi,
                      bool aggregate)
{
    const std::string description = description_of(code), payload = bytes_of(payload_bytes);
    const unsigned options =
        (short_gi ? PHYFEC_WIFI_SHORT_GI : 0) | (aggregate ? PHYFEC_WIFI_AGGREGATE : 0);
    phyfec_error error;
    const auto modem = own(phyfec_wifi_transmitter_create(description.c_str(), options, &error),
                           phyfec_wifi_transmitter_destroy, error);
    if (description.find("length") != std::string::npos)
        if (const size_t due = gr::phyfec::code(description).payload_bits() / 8;
            due != payload.size())
            throw py::value_error(
                py::str("{} takes a payload of {} bytes, not {}; without `length`, it takes any")
                    .format(description, due, payload.size()));
    size_t count = 0;
    const float *made =
        phyfec_wifi_transmitter_send(modem.get(), reinterpret_cast<const uint8_t *>(payload.data()),
                                     payload.size(), &count, &error);
    if (!made)
        raise(error);
    return samples(static_cast<py::ssize_t>(count), reinterpret_cast<const gr_complex *>(made));
}

const binder registered([](py::module_ &module) {
    using released = py::call_guard<py::gil_scoped_release>;
    py::class_<air_listener>(
        module, "Listener",
        "Receives \"lte\", \"nr\" or \"wifi\" from arrays of samples. Each frame is a dictionary.")
        .def(py::init<const std::string &, double, double>(), "standard"_a, "sample_rate"_a,
             "frequency"_a = 0.0)
        .def("push", push, "samples"_a, "The frames that these samples complete.")
        .def(
            "finish", [](air_listener &self) { return self.run(phyfec_listener_finish); },
            "The stream has ended: the frames that are left.")
        .def(
            "diagnosis",
            [](air_listener &self) {
                std::string text;
                self.run([&](phyfec_listener *l) { text = phyfec_listener_diagnose(l, false); });
                return text;
            },
            "What was seen and what to try, or \"\" once a frame has been accepted.");

    block_class<listener>(module, "listener", "Receives LTE, 5G or Wi-Fi from a radio's samples.")
        .def(py::init(&listener::make), "standard"_a, "sample_rate"_a, "frequency"_a = 0.0)
        .def("tune", &listener::tune, "sample_rate"_a, "frequency"_a, released())
        .def("verdicts", &listener::verdicts)
        .def("diagnosis", &listener::diagnosis, released());

    block_class<wifi_transmitter>(module, "wifi_transmitter", "Sends each PDU as a Wi-Fi packet.")
        .def(py::init([](const py::object &code, bool short_gi, int padding) {
                 return wifi_transmitter::make(description_of(code), short_gi, padding);
             }),
             "code"_a, "short_gi"_a = false, "padding"_a = 400)
        .def("set_code", set_code<wifi_transmitter>, "code"_a)
        .def("set_short_gi", &wifi_transmitter::set_short_gi, "short_gi"_a)
        .def("bursts", &wifi_transmitter::bursts)
        .def("dropped", &wifi_transmitter::dropped);

    module.def("wifi_waveform", wifi_waveform, "code"_a, "payload_bytes"_a, "short_gi"_a = false,
               "aggregate"_a = false,
               "One packet of a wifi-data code, as complex64 at 20 Msample/s.");
});

} // namespace
} // namespace gr::phyfec::python

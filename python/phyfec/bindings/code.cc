/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Code. */
#include "bindings.h"

#include <future>
#include <thread>
#include <utility>

namespace gr::phyfec::python
{
namespace
{

using namespace std::chrono_literals;

constexpr auto between_signal_checks = 50ms;
constexpr auto longest_piece = 250ms; /* which must fill the lanes of a batch of long frames */

void check_signals()
{
    if (PyErr_CheckSignals())
        throw py::error_already_set();
}

/* Reading a large matrix takes seconds, so it gets a thread that Ctrl-C can leave behind. */
code make_code(const std::string &description, int threads)
{
    if (description.find("file") == std::string::npos)
        return code(description, threads);
    std::packaged_task<code()> task([=] { return code(description, threads); });
    std::future<code> made = task.get_future();
    std::thread(std::move(task)).detach();
    for (std::future_status status = std::future_status::timeout;
         status != std::future_status::ready; check_signals()) {
        const py::gil_scoped_release released;
        status = made.wait_for(between_signal_checks);
    }
    return made.get();
}

/* Calls `work(first, count)`, which returns how many frames it did, on pieces that grow while they
 * are quick, and lets Ctrl-C in between them. */
template <typename F>
void in_pieces(shared_code &self, size_t frames, F work)
{
    using clock = std::chrono::steady_clock;
    size_t piece = size_t(self.threads) * (self.coded_bits() < 4096 ? 32 : 2);
    for (size_t done = 0; done < frames; check_signals()) {
        const auto start = clock::now();
        unlocked(self.lock, [&] {
            for (auto before = start; before - start < between_signal_checks;) {
                done += work(done, std::min(piece, frames - done));
                if (done == frames)
                    return;
                const auto spent = clock::now() - before;
                before += spent;
                for (auto next = 2 * spent; next < longest_piece && piece < 64 * done; next *= 2)
                    piece *= 2;
            }
        });
    }
}

std::vector<uint32_t> id_list(const py::object &ids, const char *name)
{
    std::vector<uint32_t> list;
    if (ids.is_none())
        return list;
    for (const py::handle &id : py::module_::import("numpy").attr("ravel")(ids).attr("tolist")()) {
        if (!py::isinstance<py::int_>(id) || id < py::int_(0) || id > py::int_(INT32_MAX))
            throw py::value_error(
                py::str("{} has {!r}, but a block ID is a whole number from 0").format(name, id));
        list.push_back(id.cast<uint32_t>());
    }
    return list;
}

py::array encode(shared_code &self, const py::object &bits, uint64_t first_id,
                 const py::object &block_ids)
{
    const frame_array in = bit_frames(bits, self.payload_bits());
    const std::vector<uint32_t> ids = id_list(block_ids, "block_ids");
    if (!block_ids.is_none() && ids.size() != in.frames)
        throw py::value_error(
            py::str("block_ids has {} entries for {} frames").format(ids.size(), in.frames));
    auto coded = in.like<uint8_t>(self.coded_bits());
    uint8_t *out = coded.mutable_data();
    unlocked(self.lock, [&] {
        self.stream = nullptr;
        self.reset(first_id);
        self.number(ids);
        self.encode(in.bits(), in.frames, out);
    });
    return coded;
}

/* `begin` resets the code. It is called again if another thread has used the code meanwhile. */
template <typename F>
result decode_after(shared_code &self, const py::object &soft, F begin)
{
    const frame_array in = soft_frames(soft, self.coded_bits());
    result out{in.like<uint8_t>(self.payload_bits()), std::vector<phyfec_result>(in.frames),
               in.batch, self.info().figures, self.info().segments};
    auto *payload = static_cast<uint8_t *>(out.payload.mutable_data());
    const phyfec_soft values = in.soft();
    const size_t width = phyfec_finding_count();
    out.findings.resize(in.frames * width);
    in_pieces(self, in.frames, [&](size_t first, size_t count) {
        if (std::exchange(self.stream, &out) != &out || !first)
            begin(first);
        else
            phyfec_code_hold(self.get(), &out.frames[first - 1]);
        phyfec_code_collect(self.get(), &out.findings[first * width], width, count);
        self.decode(phyfec_soft_skip(values, first * in.width), count,
                    payload + first * self.payload_bits(), &out.frames[first]);
        return count;
    });
    return out;
}

py::array posteriors(shared_code &self, const py::object &soft)
{
    const frame_array in = soft_frames(soft, self.coded_bits());
    auto llrs = in.like<float>(in.width);
    float *out = llrs.mutable_data();
    const phyfec_soft values = in.soft();
    in_pieces(self, in.frames, [&](size_t first, size_t count) {
        phyfec_error error;
        if (!self.soft_output)
            self.soft_output = own(phyfec_soft_output_create(self.info().description, &error),
                                   phyfec_soft_output_destroy, error);
        phyfec_soft_output_decode(self.soft_output.get(),
                                  phyfec_soft_skip(values, first * in.width), count, false,
                                  out + first * in.width);
        return count;
    });
    return llrs;
}

result decode(shared_code &self, const py::object &soft, uint64_t first_id, const py::object &asked,
              bool soft_output)
{
    const bool lossy = !asked.is_none();
    const std::vector<uint32_t> ids = id_list(asked, "asked");
    result out = decode_after(self, soft, [&](size_t first) {
        self.reset(first_id + first);
        if (lossy)
            self.expect(ids);
    });
    if (soft_output)
        out.soft = posteriors(self, soft);
    return out;
}

/* For the command: the next frames of a stream, whose last result so far may yet be corrected. Also
 * returns whether that goes for the new one. */
std::pair<result, bool> decode_next(shared_code &self, const py::object &soft, uint64_t first_id,
                                    result *before)
{
    result out = decode_after(self, soft, [&](size_t) {
        if (before) {
            phyfec_code_hold(self.get(), &before->frames.back());
            return;
        }
        self.reset(first_id);
        self.expect();
    });
    const bool open = !out.frames.empty() && phyfec_code_hold(self.get(), &out.frames.back());
    phyfec_code_hold(self.get(), nullptr);
    return {std::move(out), open};
}

/* Whether the sign is the cause, and a sentence or "". */
std::pair<bool, std::string> hint(shared_code &self, const py::object &soft, const result &decoded)
{
    const frame_array in = soft_frames(soft, self.coded_bits());
    const size_t frames = std::min(in.frames, decoded.frames.size());
    const phyfec_soft values = in.soft();
    char text[200] = "";
    const phyfec_hint cause = unlocked(self.lock, [&] {
        return phyfec_code_hint(self.get(), values, frames, decoded.frames.data(), text,
                                sizeof text);
    });
    return {cause == PHYFEC_HINT_INVERTED, text};
}

py::dict details(const shared_code &self)
{
    py::dict all;
    for (size_t i = 0; i < self.info().detail_count; i++) {
        const phyfec_detail &detail = self.info().details[i];
        all[detail.name] = py::bytes(detail.value).attr("decode")("utf-8", "replace");
    }
    return all;
}

std::vector<const char *> figure_names(unsigned figures)
{
    std::vector<const char *> names;
    for (unsigned f = 0; f < PHYFEC_FIGURE_COUNT; f++)
        if (figures >> f & 1)
            names.push_back(phyfec_figure_name(static_cast<phyfec_figure>(f)));
    return names;
}

/* A file's name need not be UTF-8. */
py::str text_of(const shared_code &self)
{
    return py::bytes(self.description()).attr("decode")("utf-8", "surrogateescape");
}

std::vector<size_t> taken_as_zero(const shared_code &self)
{
    std::vector<size_t> places;
    for (size_t i = 0; self.info().taken_as_zero && i < self.payload_bits(); i++)
        if (self.info().taken_as_zero[i])
            places.push_back(i);
    return places;
}

} // namespace

void bind_code(py::module_ &module)
{
    using C = const shared_code &;
    py::class_<shared_code>(module, "Code",
                            "A code made from a description, such as 'wifi-ldpc:n=648,rate=1/2'.")
        .def(py::init([](const py::object &description, int threads) {
                 return std::make_unique<shared_code>(description_of(description), threads);
             }),
             "description"_a, "threads"_a = 1)
        .def(
            "encode", encode, "bits"_a, "first_id"_a = 0, "block_ids"_a = py::none(),
            "Encodes bits of shape (payload_bits,) or (frames, payload_bits). With guard=block-id, "
            "frames are numbered from first_id, or take one of block_ids each.")
        .def("decode", decode, "soft"_a, "first_id"_a = 0, "asked"_a = py::none(),
             "soft_output"_a = false,
             "Decodes soft values, positive for 1, of shape (coded_bits,) or (frames, coded_bits). "
             "Block IDs must count from first_id; with a list as asked, they must be in it or fit "
             "their neighbours. soft_output takes the values for true LLRs, and fills Result.soft.")
        .def("_decode_next", decode_next, "soft"_a, "first_id"_a, "before"_a.none())
        .def("_hint", hint, "soft"_a, "result"_a)
        .def_property_readonly("payload_bits", [](C self) { return self.payload_bits(); })
        .def_property_readonly("coded_bits", [](C self) { return self.coded_bits(); })
        .def_property_readonly("description", text_of)
        .def_property_readonly("family", [](C self) { return self.info().family->name; })
        .def_property_readonly("isa", [](C self) { return phyfec_isa_name(self.info().isa); })
        .def_property_readonly("memory_bytes", [](C self) { return self.info().memory_bytes; })
        .def_property_readonly("details", details)
        .def_property_readonly("taken_as_zero", taken_as_zero,
                               "The places of the payload bits that the decoder assumes to be 0.")
        .def_property_readonly("figures", [](C self) { return figure_names(self.info().figures); })
        .def_property_readonly("segment_bits",
                               [](C self) {
                                   const size_t *bits = self.info().segment_bits;
                                   return std::vector<size_t>(bits, bits + self.info().segments);
                               })
        .def("__str__", text_of)
        .def("__repr__", [](C self) { return py::str("Code({!r})").format(text_of(self)); })
        .def_readonly("threads", &shared_code::threads)
        .def(py::pickle(
            [](C self) { return py::object(py::make_tuple(text_of(self), self.threads)); },
            [](const py::object &state) {
                if (py::isinstance<py::str>(state)) /* as release 1.0 kept it */
                    return std::make_unique<shared_code>(description_of(state), 1);
                const auto [text, threads] = state.cast<std::pair<py::object, int>>();
                return std::make_unique<shared_code>(description_of(text), threads);
            }));
}

shared_code::shared_code(const std::string &description, int count)
    : code(make_code(description, count)), threads(count)
{
}

std::string description_of(const py::handle &code)
{
    if (py::isinstance<shared_code>(code))
        return code.cast<const shared_code &>().description();
    if (py::hasattr(code, "shape"))
        return description_of(py::module_::import("gnuradio.phyfec")
                                  .attr("describe")("ldpc", py::dict("file"_a = code)));
    if (!py::isinstance<py::str>(code))
        throw py::type_error(
            py::str("expected a phyfec.Code or a description, not {!r}").format(code));
    return py::bytes(code.attr("encode")("utf-8", "surrogateescape"));
}

} // namespace gr::phyfec::python

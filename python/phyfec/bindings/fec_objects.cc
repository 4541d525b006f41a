/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "bindings.h"

#include <gnuradio/phyfec/fec_objects.h>

namespace gr::phyfec::python
{

static const binder registered([](py::module_ &module) {
    module.def(
        "fec_encoder",
        [](const py::object &code) { return make_fec_encoder(description_of(code)); }, "code"_a,
        "An encoder object for one of gr-fec's stream, tagged or async blocks.");
    module.def(
        "fec_decoder",
        [](const py::object &code) { return make_fec_decoder(description_of(code)); }, "code"_a,
        "A decoder object for one of gr-fec's blocks. It cannot report a verdict.");
});

} // namespace gr::phyfec::python

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Our codes as objects for gr-fec's stream, tagged and async blocks, which cannot pass on a
 * verdict. A packet is a whole number of frames; docs/gr-fec.md says what becomes of any other.
 * Give each block an object of its own. */
#ifndef GNURADIO_PHYFEC_FEC_OBJECTS_H
#define GNURADIO_PHYFEC_FEC_OBJECTS_H

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/phyfec/api.h>

namespace gr::phyfec
{

/* Bits in and out, one to a byte. Throws if the description is bad. */
GR_PHYFEC_API fec::generic_encoder::sptr make_fec_encoder(const std::string &code);

/* Floats in, positive for 1 and at any scale; bits out, the best guess for a rejected frame. */
GR_PHYFEC_API fec::generic_decoder::sptr make_fec_decoder(const std::string &code);

} // namespace gr::phyfec
#endif

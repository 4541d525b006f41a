/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <gnuradio/phyfec/code.h>

#include <stdexcept>

namespace gr::phyfec
{

void raise(const phyfec_error &error)
{
    /* A message may quote bytes of a file, or be cut inside a character, and Python insists on
     * UTF-8: keep whole sequences and replace the rest. */
    std::string text = error.message;
    for (size_t i = 0; i < text.size();) {
        const auto byte = [&](size_t k) { return k < text.size() ? uint8_t(text[k]) : 0u; };
        const unsigned lead = byte(i);
        const size_t length = lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
        const unsigned low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
        const unsigned high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
        bool whole = lead < 0x80 ||
                     (lead >= 0xc2 && lead <= 0xf4 && byte(i + 1) >= low && byte(i + 1) <= high);
        for (size_t k = 2; k < length; k++)
            whole = whole && (byte(i + k) & 0xc0) == 0x80;
        if (!whole)
            text[i] = '?';
        i += whole ? length : 1;
    }
    if (error.status == PHYFEC_NO_RESOURCES)
        throw std::runtime_error(text);
    throw std::invalid_argument(text);
}

static owner<phyfec_code> create(const std::string &description, int threads)
{
    if (description.find('\0') != std::string::npos)
        throw std::invalid_argument("a description cannot hold a NUL character");
    phyfec_error error;
    return own(phyfec_code_create_threaded(description.c_str(), threads, &error),
               phyfec_code_destroy, error);
}

code::code(const std::string &description, int threads) : d_code(create(description, threads)) {}

void code::encode(const uint8_t *payload, size_t frames, uint8_t *coded)
{
    phyfec_error error;
    if (phyfec_code_encode(get(), payload, frames, coded, &error) != PHYFEC_SUCCESS)
        raise(error);
}

void code::number(const std::vector<uint32_t> &ids)
{
    phyfec_error error;
    if (phyfec_code_number(get(), ids.data(), ids.size(), &error) != PHYFEC_SUCCESS)
        raise(error);
}

void code::expect(const std::vector<uint32_t> &asked)
{
    phyfec_error error;
    if (phyfec_code_expect(get(), asked.data(), asked.size(), &error) != PHYFEC_SUCCESS)
        raise(error);
}

void code::decode(phyfec_soft soft, size_t frames, uint8_t *payload, phyfec_result *results)
{
    phyfec_code_decode(get(), soft, frames, payload, results);
}

} // namespace gr::phyfec

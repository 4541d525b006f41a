/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "packet_coder.h"

#include <algorithm>

namespace gr::phyfec
{

packet_coder::packet_coder(code &used) : d_code(used)
{
    const phyfec_code_info &info = used.info();
    const auto detail = [&](const std::string &name) {
        const phyfec_detail *found = std::find_if(info.details, info.details + info.detail_count,
                                                  [&](const auto &d) { return d.name == name; });
        return std::stoul(found->value);
    };
    phyfec_error error;
    if (info.family->name == std::string("wifi-ldpc") && detail("k") == info.payload_bits &&
        !(info.figures >> PHYFEC_FIGURE_BLOCK_ID & 1))
        d_splitter =
            own(phyfec_splitter_create(used.get(), &error), phyfec_splitter_destroy, error);
}

size_t packet_coder::used_bits(size_t bits) const
{
    return (bits * d_code.coded_bits() + d_code.payload_bits() - 1) / d_code.payload_bits();
}

bool packet_coder::is_announced_as(size_t bits, size_t announced) const
{
    const size_t scaled = coded_bits(bits) * d_code.payload_bits(), n = d_code.coded_bits();
    return announced == scaled / n || announced == (2 * scaled + n) / (2 * n);
}

template <typename F>
void packet_coder::each_block(const phyfec_split &split, F move) const
{
    const size_t parity = d_code.coded_bits() - d_code.payload_bits();
    for (size_t block = 0, bits = 0; block < split.blocks; block++) {
        const size_t own = phyfec_splitter_block_bits(d_splitter.get(), &split, block);
        const size_t start = used_bits(bits);
        move(bits + block * parity, start, std::min(used_bits(bits + own) - start, own + parity));
        bits += own;
    }
}

void packet_coder::encode(const uint8_t *payload, size_t bits, uint8_t *coded)
{
    std::fill_n(coded, coded_bits(bits), 0);
    if (const size_t frames = bits / d_code.payload_bits() + 1;
        is_announced_as(bits, frames * d_code.payload_bits())) { /* it will pass for whole */
        std::vector<uint8_t> padded(payload, payload + bits), whole(frames * d_code.coded_bits());
        padded.resize(frames * d_code.payload_bits());
        d_code.encode(padded.data(), frames, whole.data());
        std::copy_n(whole.data(), std::min(whole.size(), coded_bits(bits)), coded);
        return;
    }
    phyfec_split split;
    if (d_splitter && !phyfec_split_message(d_splitter.get(), bits, &split, nullptr)) {
        std::vector<uint8_t> whole(split.coded_bits);
        phyfec_splitter_encode(d_splitter.get(), &split, payload, whole.data(), nullptr);
        each_block(split, [&](size_t from, size_t to, size_t count) {
            std::copy_n(&whole[from], count, coded + to);
        });
        return;
    }
    const size_t frames = bits / d_code.payload_bits(), rest = bits % d_code.payload_bits();
    d_code.encode(payload, frames, coded);
    for (size_t i = frames * d_code.coded_bits(), k = 0; rest && i < used_bits(bits); i++, k++)
        coded[i] = payload[bits - rest + k % rest];
}

int packet_coder::decode(const float *soft, size_t bits, uint8_t *payload)
{
    std::vector<phyfec_result> results(bits / d_code.payload_bits() + 1);
    phyfec_split split;
    if (d_splitter && !phyfec_split_message(d_splitter.get(), bits, &split, nullptr)) {
        std::vector<float> whole(split.coded_bits);
        each_block(split, [&](size_t to, size_t from, size_t count) {
            std::copy_n(soft + from, count, &whole[to]);
        });
        return phyfec_splitter_decode(d_splitter.get(), &split, phyfec_soft_float32(whole.data()),
                                      payload, results.data())
            .iterations;
    }
    const size_t frames = bits / d_code.payload_bits(), rest = bits % d_code.payload_bits();
    d_code.decode(phyfec_soft_float32(soft), frames, payload, results.data());
    std::vector<float> sums(rest);
    for (size_t i = frames * d_code.coded_bits(), k = 0; rest && i < used_bits(bits); i++, k++)
        sums[k % rest] += soft[i];
    std::transform(sums.begin(), sums.end(), payload + bits - rest,
                   [](float sum) { return sum > 0; });
    return std::max_element(
               results.begin(), results.end(),
               [](const auto &a, const auto &b) { return a.iterations < b.iterations; })
        ->iterations;
}

} // namespace gr::phyfec

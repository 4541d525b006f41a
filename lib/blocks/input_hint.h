/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_INPUT_HINT_H
#define GNURADIO_PHYFEC_INPUT_HINT_H

#include <gnuradio/logger.h>
#include <gnuradio/phyfec/code.h>

namespace gr::phyfec
{

/* Logs the likely cause, once, when a decoder's input looks wrong. Finding one takes trial
 * decodings, so it is looked for at the start, and then ever more rarely while frames are rejected.
 */
class input_hint
{
public:
    void consider(gr::logger &logger, const code &code, phyfec_soft soft,
                  const std::vector<phyfec_result> &results)
    {
        for (const phyfec_result &result : results)
            d_rejected += !phyfec_verdict_accepted(result.verdict);
        if (d_rejected < d_next_look || results.empty())
            return;
        d_next_look = 4 * d_rejected + 4;
        char text[200];
        if (phyfec_code_hint(code.get(), soft, results.size(), results.data(), text, sizeof text)) {
            logger.warn("{:s}", text);
            d_next_look = UINT64_MAX;
        }
    }

private:
    uint64_t d_rejected = 0, d_next_look = 0;
};

} // namespace gr::phyfec
#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_API_H
#define GNURADIO_PHYFEC_API_H

#define GR_PHYFEC_API __attribute__((visibility("default")))

#endif

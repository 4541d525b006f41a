/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <gnuradio/phyfec/decoder.h>

int main() { return int(gr::phyfec::decoder::make("tbcc:payload=40")->frames()); }

# SPDX-License-Identifier: GPL-3.0-or-later
id: phyfec_wifi_receiver
label: Wi-Fi Receiver
category: '[PHY FEC]/On the air'
flags: [python]

parameters:
- id: sample_rate
  label: Sample rate (Hz)
  dtype: real
  default: '20e6'

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: message, id: accepted, optional: true}
- {domain: message, id: rejected, optional: true}
- {domain: message, id: soft, optional: true}

asserts:
- ${ sample_rate >= 20e6 }

templates:
  imports: from gnuradio import phyfec
  make: phyfec.listener('wifi', ${sample_rate})
  callbacks:
  - phyfec.grc.live(self.${id}.tune, ${sample_rate}, 0)

documentation: |-
  Receives 802.11a/g, and 802.11n at 20 MHz with one stream: either code, either guard interval, and aggregates. Put no AGC or DC blocker before it. When nothing is heard, it logs why.

  A frame whose check sequence is right leaves by "accepted" as bytes, with that sequence at its end. Others leave by "rejected", empty if they could not be decoded, and their "verdict" names the cause. The metadata includes "mbps", "snr_db", "seconds" and, from a radio, "rx_time".

  "soft" gives each packet's soft values. Wire it to a PDU Decoder with a Wi-Fi Packet code, to try margin, guard or iterations: it takes each packet's length and rate from the metadata.

  Sample rate: 20M or more.

file_format: 1

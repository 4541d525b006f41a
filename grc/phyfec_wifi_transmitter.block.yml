# SPDX-License-Identifier: GPL-3.0-or-later
id: phyfec_wifi_transmitter
label: Wi-Fi Transmitter
category: '[PHY FEC]/On the air'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: '"wifi-data:mcs=4,coding=ldpc"'
- id: short_gi
  label: Short guard interval
  dtype: bool
  default: 'False'
- id: padding
  label: Padding (samples)
  dtype: int
  default: '400'
  hide: part
- id: sizes
  label: Sends at
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('wifi_transmitter', code) }
  default: 20 Msample/s

inputs:
- {domain: message, id: in}
- {domain: message, id: code, optional: true}

outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ padding >= 0 }

templates:
  imports: from gnuradio import phyfec
  make: phyfec.wifi_transmitter(${code}, ${short_gi}, ${padding})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})
  - phyfec.grc.live(self.${id}.set_short_gi, ${short_gi})

documentation: |-
  Sends each PDU of bytes as one Wi-Fi packet at 20 Msample/s, with an RMS amplitude of 0.25, and adds its check sequence. There are no samples between packets. A PDU of the wrong type or size is dropped, counted and logged. It does not listen before it sends, so use a cable or a shielded room.

  Code: the ID of a Wi-Fi Packet definition, or a description in quotes. Each PDU replaces its length. It can change while running, by a variable or by a string on its port.

  Short guard interval: for 802.11n only.

  Padding: silence at each end of a packet, in which a radio switches on and its filters empty.

  Each packet is tagged "tx_sob", "tx_eob" and "packet_len", and metadata such as "tx_time" becomes a tag too, as with the Burst Transmitter.

file_format: 1

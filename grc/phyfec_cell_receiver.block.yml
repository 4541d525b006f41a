# SPDX-License-Identifier: GPL-3.0-or-later
id: phyfec_cell_receiver
label: Cell Receiver
category: '[PHY FEC]/On the air'
flags: [python]

parameters:
- id: standard
  label: Standard
  dtype: enum
  options: [lte, nr]
  option_labels: [LTE, 5G]
- id: sample_rate
  label: Sample rate (Hz)
  dtype: real
  default: '7.68e6'
- id: frequency
  label: Frequency (Hz)
  dtype: real
  default: '0'

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: message, id: accepted, optional: true}
- {domain: message, id: rejected, optional: true}
- {domain: message, id: soft, optional: true}
- {domain: message, id: soft_dci, optional: true, hide: "${ standard != 'lte' }"}
- {domain: message, id: soft_sib, optional: true, hide: "${ standard != 'lte' }"}

asserts:
- ${ sample_rate >= (1.4e6 if standard == 'lte' else 3.84e6) }
- ${ frequency >= 0 }

templates:
  imports: from gnuradio import phyfec
  make: phyfec.listener('${standard}', ${sample_rate}, ${frequency})
  callbacks:
  - phyfec.grc.live(self.${id}.tune, ${sample_rate}, ${frequency})

documentation: |-
  Finds the cells on a carrier and decodes what they broadcast, straight from a radio: the master information of LTE and 5G, and LTE's system information with its control messages. When nothing is heard, it logs why.

  Each message leaves by "accepted" or "rejected" as bytes. Its metadata has "channel" (bch, dci or sib), "cell", "verdict", "payload_bits" and the message's fields.

  "soft" gives the broadcast channel's soft values, and "soft_dci" and "soft_sib" the others. Wire one to a PDU Decoder of the same family, with any list or other setting: it takes each frame's sizes from the metadata.

  Sample rate: any. LTE's master information needs 1.92M, and its system information the cell's width. 5G needs 7.68M at least.

  Frequency: the radio's, or 0 if that is unknown. 5G is found much sooner with it.

  A search stalls the block for a few tenths of a second. Give the source a "Minoutbuf" of half a second's samples, so that the radio does not overflow.

file_format: 1

# SPDX-License-Identifier: GPL-3.0-or-later
id: phyfec_soft_decoder
label: Soft-Output Decoder
category: '[PHY FEC]/Stages'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: '"wifi-ldpc:n=648,rate=1/2"'
- id: extrinsic
  label: Output
  dtype: enum
  options: ['False', 'True']
  option_labels: [A posteriori, Extrinsic]
- id: frame_tag
  label: Frame tag
  dtype: string
  default: ''
  hide: ${ 'none' if frame_tag else 'part' }
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'coded_bits', 'coded_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('soft_decoder', code) }
  default: bits

inputs:
- {domain: stream, dtype: float}
- {domain: message, id: code, optional: true}

outputs:
- {domain: stream, dtype: float}

templates:
  imports: from gnuradio import phyfec
  make: phyfec.soft_decoder(${code}, frame_tag=${frame_tag}, extrinsic=${extrinsic})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})

documentation: |-
  For iterative receivers: takes an LLR for each coded bit, positive for 1, and gives a better one. It serves LDPC, convolutional and turbo codes.

  Unlike the Decoder, it needs true LLRs: their scale matters. It gives no verdict; put a Decoder on the same input for that.

  Output: the extrinsic part is the a-posteriori LLR less the input, and is what an equaliser or a demapper wants back.

  Frame tag: as in the Encoder.

file_format: 1

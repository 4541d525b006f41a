id: phyfec_mapper
label: Mapper
category: '[PHY FEC]/Link'
flags: [python]

parameters:
- id: modulation
  label: Modulation
  dtype: string
  default: qpsk
  options: [bpsk, qpsk, 16qam, 64qam, 256qam]
  option_labels: [BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM]
- id: frame_tag
  label: Frame tag
  dtype: string
  default: ''
  hide: ${ 'none' if frame_tag else 'part' }

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ modulation in ('bpsk', 'qpsk', '16qam', '64qam', '256qam') }

templates:
  imports: from gnuradio import phyfec
  make: phyfec.mapper(${modulation}, frame_tag=${frame_tag})

documentation: |-
  Maps bits, one to a byte, to the Gray-labelled symbols of TS 38.211, which have a mean energy of 1. BPSK lies on the diagonal, with 0 at (1 + j) / sqrt 2.

  Frame tag: if set, bits before the first tag with this key are skipped, each such tag starts a symbol, and a length in it is scaled.

file_format: 1

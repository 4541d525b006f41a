id: phyfec_mapper
label: Mapper
category: '[PHY FEC]/Link'
flags: [python]

parameters:
- id: modulation
  label: Modulation
  dtype: string
  default: qpsk
  options: [bpsk, qpsk, 16qam, 64qam, 256qam, object]
  option_labels: [BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM, Constellation object]
- id: constellation
  label: Constellation
  dtype: raw
  default: digital.constellation_qpsk().base()
  hide: ${ 'none' if modulation == 'object' else 'all' }
- id: frame_tag
  label: Frame tag
  dtype: string
  default: ''
  hide: ${ 'none' if frame_tag else 'part' }
- id: sizes
  label: Gives
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('mapper', constellation if modulation == 'object' else modulation) }
  default: symbols
  hide: all

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: complex}

templates:
  imports: |-
    from gnuradio import digital
    from gnuradio import phyfec
  make: phyfec.mapper(${ constellation if modulation() == 'object' else modulation }, frame_tag=${frame_tag})
  callbacks:
  - phyfec.grc.live(self.${id}.set_modulation, ${ constellation if modulation() == 'object' else modulation })

documentation: |-
  Maps bits, one to a byte, to the Gray-labelled symbols of TS 38.211, which have a mean energy of 1. BPSK lies on the diagonal, with 0 at (1 + j) / sqrt 2.

  Frame tag: if set, bits before the first tag with this key are skipped, each such tag starts a symbol, and a length in it is scaled.

  Constellation: the ID of a Constellation Object. A symbol's bits number its point, the first the highest.

file_format: 1

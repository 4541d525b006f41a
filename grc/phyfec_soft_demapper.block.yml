id: phyfec_soft_demapper
label: Soft Demapper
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
- id: source
  label: Noise from
  dtype: enum
  options: [estimate, parameter, tag]
  option_labels: [Estimate, Parameter, Tag]
- id: noise_variance
  label: Noise variance (N0/Es)
  dtype: real
  default: '0.1'
  hide: ${ 'none' if source == 'parameter' else 'part' }
- id: variance_tag
  label: Variance tag
  dtype: string
  default: noise_variance
  hide: ${ 'none' if source == 'tag' else 'all' }
- id: window
  label: Window (symbols)
  dtype: int
  default: '2048'
  hide: ${ 'part' if source == 'estimate' else 'all' }
- id: frame_tag
  label: Frame tag
  dtype: string
  default: ''
  hide: ${ 'none' if frame_tag else 'part' }
- id: sizes
  label: Gives
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('soft_demapper', constellation if modulation == 'object' else modulation) }
  default: LLRs
  hide: all

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: stream, dtype: float}

asserts:
- ${ noise_variance >= 0 }
- ${ 32 <= window <= 1048576 }
- ${ source != 'tag' or variance_tag != '' }

templates:
  imports: |-
    from gnuradio import digital
    from gnuradio import phyfec
  make: phyfec.soft_demapper(${ constellation if modulation() == 'object' else modulation }, ${noise_variance},
    variance_tag=${ variance_tag if str(source) == 'tag' else '""' },
    estimate_window=${ window if str(source) == 'estimate' else 0 }, frame_tag=${frame_tag})
  callbacks:
  - phyfec.grc.live(self.${id}.set_modulation, ${ constellation if modulation() == 'object' else modulation })
  - set_noise_variance(${noise_variance})

documentation: |-
  Turns the Mapper's symbols into true log-likelihood ratios, positive for 1, for a Decoder. The symbols must be at the Mapper's scale and phase. One that is not finite gives zeros.

  Noise variance: that of the complex noise, 10 ** (-Es/N0 in dB / 10), or a Channel Model's noise voltage squared. With a tag or an estimate, it is only the starting value.

  Variance tag: a number under this key sets the variance from its symbol on.

  Window: the estimate from each run of this many symbols serves the next.

  Frame tag: if set, symbols before the first tag with this key are skipped, and a length in it is scaled.

  Constellation: the ID of a Constellation Object. A symbol's bits number its point, the first the highest.

file_format: 1

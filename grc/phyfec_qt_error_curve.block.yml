id: phyfec_qt_error_curve
label: QT GUI Error Curve
category: '[PHY FEC]/Instruments'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: '"wifi-ldpc:n=648,rate=1/2"'
- id: esn0_db
  label: Es/N0 (dB)
  dtype: real
  default: '0'
- id: modulation
  label: Modulation
  dtype: string
  default: bpsk
  options: [bpsk, qpsk, 16qam, 64qam, 256qam]
  hide: part
- id: settle
  label: Settling time (s)
  dtype: real
  default: '0.5'
  hide: part
- id: packed
  label: Payload
  dtype: enum
  options: ['False', 'True']
  option_labels: [One bit a byte, Packed bytes]
  hide: ${ 'part' if packed == 'False' else 'none' }
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'payload_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('error_counter', code) }
  default: bits a frame

inputs:
- {label: sent, domain: stream, dtype: byte}
- {label: decoded, domain: stream, dtype: byte}

templates:
  imports: |-
    from gnuradio import phyfec
    from gnuradio.phyfec import qt as phyfec_qt
  make: |-
    phyfec_qt.error_curve(${code}, ${esn0_db}, ${modulation}, ${settle}, ${packed}, self)
    ${gui_hint() % f"self.{id}.widget"}
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})
  - set_esn0_db(${esn0_db})

documentation: |-
  Plots block errors against Es/N0, with a curve for each code. It has the inputs of an Error Counter. Give it the variable that sets the noise, and the curve fills in as you move that.

  Modulation only turns Es/N0 into Eb/N0. Frames in the settling time after a change are not counted.

  Save writes a results file: plot it with `phyfec simulate CODE --esn0 LEVELS --plot FILE --beside curve.json`.

file_format: 1

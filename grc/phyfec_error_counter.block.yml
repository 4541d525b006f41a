id: phyfec_error_counter
label: Error Counter
category: '[PHY FEC]/Instruments'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: '"wifi-ldpc:n=648,rate=1/2"'
- id: packed
  label: Payload
  dtype: enum
  options: ['False', 'True']
  option_labels: [One bit a byte, Packed bytes]
  hide: ${ 'part' if packed == 'False' else 'none' }
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'payload_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('error_counter', code) }
  default: bits a frame

inputs:
- {label: sent, domain: stream, dtype: byte}
- {label: decoded, domain: stream, dtype: byte}
- {domain: message, id: reset, optional: true}

templates:
  imports: from gnuradio import phyfec
  make: phyfec.error_counter(${code}, packed=${packed})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})

documentation: |-
  Compares the bits that go into an Encoder with those that come out of a Decoder. Its counts() gives frames, bit_errors, block_errors and undetected: read it with a Function Probe, or use the Error Curve, which has one inside.

  Frames that are lost on the way count as block errors, and the counter finds its place again at the next good frame.

file_format: 1

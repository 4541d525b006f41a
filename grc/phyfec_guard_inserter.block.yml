id: phyfec_guard_inserter
label: Guard Inserter
category: '[PHY FEC]/Stages'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: '"wifi-ldpc:n=648,rate=1/2,guard=known"'
- id: frame_tag
  label: Frame tag
  dtype: string
  default: ''
  hide: ${ 'none' if frame_tag else 'part' }
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'payload_bits', 'k') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('guard_inserter', code) }
  default: bits

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: byte}

templates:
  imports: from gnuradio import phyfec
  make: phyfec.guard_inserter(${code}, frame_tag=${frame_tag})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})

documentation: |-
  Turns each payload, one bit a byte, into the k information bits of an LDPC block, with known bits, shortening zeros, the block's number or a CRC on the guard positions. It is for use before someone else's encoder: our Encoder does this itself when its code has a guard.

  Code: the ID of a Wi-Fi LDPC or LDPC Matrix definition, or a description in quotes. Its guard keys say what is inserted and where.

  Frame tag: as in the Encoder.

file_format: 1

id: phyfec_encoder
label: Encoder
category: '[PHY FEC]'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: '"wifi-ldpc:n=648,rate=1/2"'
- id: frame_tag
  label: Frame tag
  dtype: string
  default: ''
  hide: ${ 'none' if frame_tag else 'part' }

inputs:
- {domain: stream, dtype: byte}
- {domain: message, id: code, optional: true}

outputs:
- {domain: stream, dtype: byte}

asserts:
- ${ isinstance(code, phyfec.Code) or phyfec.Code(code) }

templates:
  imports: from gnuradio import phyfec
  make: phyfec.encoder(${code}, frame_tag=${frame_tag})
  callbacks:
  - set_code(${code})

documentation: |-
  Encodes a stream of bits, one to a byte (use Unpack K Bits after a File Source). Tags move to the first item of their frame.

  Code: the ID of a code definition, or a description in quotes.

  Frame tag: if set, items before the first tag with this key are skipped, and each such tag starts a frame. A length in it is rescaled.

  The "code" port takes a description and changes the code between frames. The first frame of the new code is tagged, so a Decoder downstream follows by itself.

file_format: 1

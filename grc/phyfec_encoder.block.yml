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
- id: packed
  label: Payload
  dtype: enum
  options: ['False', 'True']
  option_labels: [One bit a byte, Packed bytes]
  hide: ${ 'part' if packed == 'False' else 'none' }
- id: packed_coded
  label: Coded bits
  dtype: enum
  options: ['False', 'True']
  option_labels: [One bit a byte, Packed bytes]
  hide: ${ 'part' if packed_coded == 'False' else 'none' }
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'payload_bits', 'coded_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('encoder', code) }
  default: bits

inputs:
- {domain: stream, dtype: byte}
- {domain: message, id: code, optional: true}

outputs:
- {domain: stream, dtype: byte}

templates:
  imports: from gnuradio import phyfec
  make: phyfec.encoder(${code}, frame_tag=${frame_tag}, packed=${packed}, packed_coded=${packed_coded})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})

documentation: |-
  Encodes a stream of bits, one to a byte (use Unpack K Bits after a File Source). Tags move to the first item of their frame.

  Code: the ID of a code definition, or a description in quotes.

  Frame tag: if set, items before the first tag with this key are skipped, and each such tag starts a frame. A length in it is rescaled.

  The "code" port takes a description and changes the code between frames. The first frame of the new code is tagged, so a Decoder downstream follows by itself.

  A frame tag whose key has "len" in it, such as packet_len, gives a packet's length, which may be any. The Encoder pads the packet, and the Decoder gives it back as it was.

  Coded bits: pack them for a modem that takes bytes, such as OFDM Transmitter.

file_format: 1

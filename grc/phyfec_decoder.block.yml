id: phyfec_decoder
label: Decoder
category: '[PHY FEC]'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: '"wifi-ldpc:n=648,rate=1/2"'
- id: type
  label: Soft values
  dtype: enum
  options: [float, byte, short, offset, bits, hard]
  option_labels: [Float, Signed byte, Short, Byte offset by 128, Hard bits, Packed hard bits]
  option_attributes:
    form: [float32, int8, int16, uint8, bits, packed]
    port: [float, byte, short, byte, byte, byte]
  hide: part
- id: frame_tag
  label: Frame tag
  dtype: string
  default: ''
  hide: ${ 'none' if frame_tag else 'part' }
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: ${ 'part' if threads == 1 else 'none' }
- id: details
  label: Tags
  dtype: enum
  options: ['False', 'True']
  option_labels: [Verdict, Verdict and figures]
  hide: part
- id: tag_accepted
  label: Tag on
  dtype: enum
  options: ['True', 'False']
  option_labels: [Every frame, Rejected frames]
  hide: part
- id: follow_tags
  label: Follow code tags
  dtype: enum
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: packed
  label: Payload
  dtype: enum
  options: ['False', 'True']
  option_labels: [One bit a byte, Packed bytes]
  hide: ${ 'part' if packed == 'False' else 'none' }
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'coded_bits', 'payload_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('decoder', code) }
  default: bits

inputs:
- {domain: stream, dtype: '${ type.port }'}
- {domain: message, id: code, optional: true}
- {domain: message, id: asked, optional: true}

outputs:
- {domain: stream, dtype: byte}
- {domain: message, id: segments, optional: true}

asserts:
- ${ 1 <= threads <= 64 }

templates:
  imports: from gnuradio import phyfec
  make: phyfec.decoder(${code}, frame_tag=${frame_tag}, threads=${threads},
    details=${details}, follow_tags=${follow_tags}, tag_accepted=${tag_accepted},
    packed=${packed}, input="${type.form}")
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})

documentation: |-
  Decodes soft values, positive for 1 and at any scale, to bits, one to a byte. Every frame comes out, with a "verdict" tag on its first item: "ok" and "unchecked" are accepted, and any other marks a best guess.

  Code: the ID of a code definition, or a description in quotes.

  Frame tag: if set, items before the first tag with this key are skipped, and each such tag starts a frame.

  A frame tag whose key has "len" in it, such as packet_len, gives a packet's length, which may be any. The Encoder pads the packet, and the Decoder gives it back as it was.

  Threads: frames are shared among them; order and results stay the same.

  Tags: the figures are those that the code reports, such as iterations and reliability. Tagging only rejected frames is much faster for frames of some tens of bits.

  Follow code tags: change the code where an Encoder upstream did. Over a path that loses tags, send both blocks {"code": description, "frame": number} on their "code" ports.

  The "asked" port takes a vector of block IDs that are being sent again; each is then believed once out of sequence.

  The "segments" port gives each segment of a segmented polar code as soon as it has passed.

  Other tags, where they apply: "segment_verdicts", "rnti", "ports", "block_id", "inverted" and "slip". When only rejected frames are tagged, each run of the others gets one "accepted_frames". An Encoder's "phyfec_code" mark is taken off, and a "phyfec_outer_code" is unwrapped.

file_format: 1

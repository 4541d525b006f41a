id: phyfec_pdu_decoder
label: PDU Decoder
category: '[PHY FEC]'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: '"wifi-ldpc:n=648,rate=1/2"'
- id: packed
  label: Output
  dtype: enum
  options: ['True', 'False']
  option_labels: [Packed bytes, One bit a byte]
- id: input
  label: Byte PDUs hold
  dtype: enum
  options: ['""', '"bits"', '"packed"', '"uint8"']
  option_labels: [Nothing (refuse them), Hard bits, Packed hard bits, Soft values offset by 128]
  hide: part
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: ${ 'part' if threads == 1 else 'none' }
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'coded_bits', 'payload_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('pdu_decoder', code) }
  default: bits

inputs:
- {domain: message, id: in}
- {domain: message, id: code, optional: true}
- {domain: message, id: asked, optional: true}

outputs:
- {domain: message, id: accepted}
- {domain: message, id: rejected, optional: true}
- {domain: message, id: segments, optional: true}

asserts:
- ${ 1 <= threads <= 64 }

templates:
  imports: from gnuradio import phyfec
  make: phyfec.pdu_decoder(${code}, packed=${packed}, threads=${threads}, input=${input})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})

documentation: |-
  Decodes PDUs of soft values (float32, float64, int16 or int8, positive for 1, at any scale). The payload leaves by "accepted" or "rejected", with "verdict", "accepted" and the decoder's figures added to the metadata. A PDU of the wrong type or size is dropped, counted and logged.

  A PDU may hold several blocks, as the PDU Encoder makes them. It is accepted if they all are; "block_verdicts" and "block_bits" give each one's verdict and share of the message, and "block_ids" their numbers with guard=block-id.

  Code: the ID of a code definition, or a description in quotes. The "code" port changes it.

  The "asked" port takes a vector of block IDs that are being sent again; each is then believed once out of sequence.

  The "segments" port gives each segment of a segmented polar code as soon as it has passed.

  Soft values from a Cell Receiver or Wi-Fi Receiver have "frame_code" in their metadata. A decoder of the same family takes that frame's sizes, and keeps its own settings.

file_format: 1

id: phyfec_pdu_encoder
label: PDU Encoder
category: '[PHY FEC]'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: '"wifi-ldpc:n=648,rate=1/2"'
- id: packed
  label: Input
  dtype: enum
  options: ['True', 'False']
  option_labels: [Packed bytes, One bit a byte]
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'payload_bits', 'coded_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('pdu_encoder', code) }
  default: bits

inputs:
- {domain: message, id: in}
- {domain: message, id: code, optional: true}

outputs:
- {domain: message, id: out}

templates:
  imports: from gnuradio import phyfec
  make: phyfec.pdu_encoder(${code}, packed=${packed})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})

documentation: |-
  Encodes each PDU to coded bits, one to a byte, and keeps its metadata. A PDU of the wrong type or size is dropped, counted and logged.

  With an LDPC code (Wi-Fi or your own matrix) a PDU may have any length: it is split over several blocks, which are shortened evenly, and the decoder works the length out from the number of values. Other codes take whole numbers of payloads, padded with zeros to a whole byte.

  With guard=block-id, "block_ids" in the metadata gives each block an ID of your own, as when it is sent again.

  Code: the ID of a code definition, or a description in quotes. The "code" port changes it.

file_format: 1

id: phyfec_false_detection_checker
label: False-Detection Checker
category: '[PHY FEC]/Stages'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: '"wifi-ldpc:n=648,rate=1/2,guard=known"'
- id: codewords
  label: Input
  dtype: enum
  default: 'False'
  options: ['True', 'False']
  option_labels: [Codewords (n bits), Information (k bits)]
- id: frame_tag
  label: Frame tag
  dtype: string
  default: ''
  hide: ${ 'none' if frame_tag else 'part' }
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'k' if codewords == 'False' else 'n', 'payload_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('false_detection_checker', code) }
  default: bits

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: byte}

templates:
  imports: from gnuradio import phyfec
  make: phyfec.false_detection_checker(${code}, codewords=${codewords}, frame_tag=${frame_tag})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})

documentation: |-
  Checks the hard decisions of any LDPC decoder, one bit a byte, and gives the payload with a "verdict" tag on its first item: "ok", "parity_failed", or "false_detection" where a guard bit is wrong. A rejection that a decoder upstream has tagged stands. With guard=block-id there is a "block_id" tag too, and IDs are checked against their neighbours unless the code's allowed IDs say otherwise.

  Code: the same as the Guard Inserter's.

  Input: whole codewords, whose parity is checked too, or only their information bits, which is what gr-fec's decoders give. Without the parity check, a failed block is caught only if a guard bit is wrong: use guard=crc then.

  Frame tag: as in the Decoder.

file_format: 1

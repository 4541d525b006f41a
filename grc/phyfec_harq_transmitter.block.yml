id: phyfec_harq_transmitter
label: HARQ Transmitter
category: '[PHY FEC]/HARQ'
flags: [python]

parameters:
- id: code
  label: Code (nr-sch)
  dtype: raw
  default: '"nr-sch:tbs=33816,rate=0.5,g=67600,qm=2,cbgs=4"'
- id: processes
  label: Processes
  dtype: int
  default: '8'
- id: max_transmissions
  label: Most transmissions
  dtype: int
  default: '4'
- id: rv_sequence
  label: Redundancy versions
  dtype: int_vector
  default: '[0, 2, 3, 1]'
- id: timeout
  label: Feedback timeout (s)
  dtype: real
  default: '0.5'
  hide: part
- id: keep_g
  label: Retransmission size
  dtype: enum
  options: ['False', 'True']
  option_labels: [Share of the failed groups, All G bits]
  hide: part
- id: packed
  label: Input
  dtype: enum
  options: ['True', 'False']
  option_labels: [Packed bytes, One bit a byte]
  hide: part
- id: adapt
  label: Rate and constellation
  dtype: enum
  options: ['False', 'True']
  option_labels: [As in the code, From the reported SNR]
  hide: ${ 'none' if adapt == 'True' else 'part' }
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'payload_bits', 'coded_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('harq_transmitter', code) }
  default: bits

inputs:
- {domain: message, id: in}
- {domain: message, id: feedback}

outputs:
- {domain: message, id: out}
- {domain: message, id: acknowledged, optional: true}
- {domain: message, id: given_up, optional: true}

asserts:
- ${ 1 <= processes <= 32 }
- ${ 1 <= max_transmissions <= 1000 }
- ${ 1 <= len(rv_sequence) <= 16 and set(rv_sequence) <= {0, 1, 2, 3} }
- ${ 0.001 <= timeout <= 3600 }

templates:
  imports: from gnuradio import phyfec
  make: phyfec.harq_transmitter(${code}, processes=${processes}, max_transmissions=${max_transmissions},
    rv_sequence=${rv_sequence}, timeout=${timeout}, keep_g=${keep_g}, packed=${packed}, adapt=${adapt})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})

documentation: |-
  Sends 5G or LTE transport blocks, and sends again only the code block groups that the receiver lacks.

  in: PDUs of one transport block each. They wait for a free process.

  out: PDUs of coded bits, one to a byte. Their metadata (process, block, attempt, rv, cbgti, qm, layers) must reach the HARQ Receiver with the soft values. The Burst Transmitter and Burst Receiver carry both.

  feedback: from the HARQ Receiver. If none comes within the timeout, the transmission counts as failed.

  acknowledged, given_up: each transport block leaves by one of them in the end.

  Code: the ID of a 5G Shared Channel Definition, or its description in quotes. Set "Code block groups" above 1 to repeat parts of a block. An LTE Shared Channel has one group.

  Adapt: picks code rate and constellation from the SNR that comes with the feedback.

  An adapted transmission also has "chosen_rate", in 1024ths. The port "tick" is the block's own clock.

file_format: 1

id: phyfec_harq_receiver
label: HARQ Receiver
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
- id: packed
  label: Output
  dtype: enum
  options: ['True', 'False']
  option_labels: [Packed bytes, One bit a byte]
  hide: part
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'coded_bits', 'payload_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('harq_receiver', code) }
  default: bits

inputs:
- {domain: message, id: in}

outputs:
- {domain: message, id: out}
- {domain: message, id: feedback}
- {domain: message, id: lost, optional: true}

asserts:
- ${ 1 <= processes <= 32 }

templates:
  imports: from gnuradio import phyfec
  make: phyfec.harq_receiver(${code}, processes=${processes}, packed=${packed})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})

documentation: |-
  Combines the transmissions of 5G transport blocks, and delivers each block once.

  in: PDUs of soft values, positive for 1, with the HARQ Transmitter's metadata, as a Burst Receiver's port "soft" gives them. The transmissions of a block must share one scale, as true LLRs do.

  out: each transport block that has passed its CRCs. Blocks of different processes may overtake one another; "block" in the metadata gives their order.

  feedback: for the HARQ Transmitter; one byte a group, 1 if it has passed.

  lost: names a block that was displaced before it could be decoded.

  Code and Processes: as at the transmitter.

  "flush" in a PDU's metadata drops the stored soft values of the groups that it carries.

file_format: 1

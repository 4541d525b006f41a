id: phyfec_sliding_encoder
label: Sliding Polar Encoder
category: '[PHY FEC]'
flags: [python]

parameters:
- id: code
  label: Window
  dtype: raw
  default: '"sliding-polar:n=1024,payload=496,shared=128,shared_at=weakest"'
- id: words
  label: Sends
  dtype: enum
  options: [both, first, second]
  option_labels: [Both words, The first word, The second word]
- id: packed
  label: Input
  dtype: enum
  options: ['True', 'False']
  option_labels: [Packed bytes, One bit a byte]
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'payload_bits', 'coded_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('sliding_encoder', code) }
  default: bits

inputs:
- {domain: message, id: a, hide: "${ words == 'second' }"}
- {domain: message, id: b, hide: "${ words == 'first' }"}
- {domain: message, id: shared, hide: "${ words != 'first' }"}

outputs:
- {domain: message, id: first, hide: "${ words == 'second' }"}
- {domain: message, id: shared, optional: true, hide: "${ words != 'second' }"}
- {domain: message, id: second, hide: "${ words == 'first' }"}

templates:
  imports: from gnuradio import phyfec
  make: phyfec.sliding_encoder(${code}, words="${words}", packed=${packed})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})

documentation: |-
  Encodes pairs of messages, A and B, as two polar words: "first" has A and a copy of the start of B, and "second" all of B. Each is a PDU of float32 BPSK symbols at its word's power, positive for 1. Metadata is kept, and "pair" numbers the words; B may bring its own number. A PDU of the wrong type or size is dropped, counted and logged.

  Window: the ID of a Sliding Polar Definition, or a description in quotes.

  Sends: with two transmitters, give each one word and connect the "shared" output of the second to the "shared" input of the first. The second sends at once; each A waits for the next shared bits.

file_format: 1

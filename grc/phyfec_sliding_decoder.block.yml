id: phyfec_sliding_decoder
label: Sliding Polar Decoder
category: '[PHY FEC]'
flags: [python]

parameters:
- id: code
  label: Window
  dtype: raw
  default: '"sliding-polar:n=1024,payload=496,shared=128,shared_at=weakest"'
- id: packed
  label: Output
  dtype: enum
  options: ['True', 'False']
  option_labels: [Packed bytes, One bit a byte]
- id: wait
  label: Most words held
  dtype: int
  default: '16'
  hide: ${ 'part' if wait == 16 else 'none' }
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'coded_bits', 'payload_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('sliding_decoder', code) }
  default: bits

inputs:
- {domain: message, id: first, optional: true}
- {domain: message, id: second, optional: true}

outputs:
- {domain: message, id: a, optional: true}
- {domain: message, id: b, optional: true}
- {domain: message, id: rejected, optional: true}

asserts:
- ${ 0 <= wait <= 8192 }

templates:
  imports: from gnuradio import phyfec
  make: phyfec.sliding_decoder(${code}, packed=${packed}, wait=${wait})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})

documentation: |-
  Decodes the two words of a sliding window from PDUs of soft values (float32, float64 or int8, positive for 1, at any scale). Messages leave by "a", "b" or "rejected" with the metadata kept, and "message" (a or b), "pair" and the verdict added; A also has "copy_verdict", and B "helped". A lost or failed first word costs the second only its help. A PDU of the wrong type or size is dropped, counted and logged.

  Words are matched by "pair" in their metadata. One without it gets the next number after its port's last, so then send a PDU of zeros in place of a word that was not received.

  Window: the ID of a Sliding Polar Definition, or a description in quotes.

  Most words held: a second word that fails before its first word has come is held for it, until a later first word comes or more than this many are held. A word that passes leaves at once, so B may come out of order.

file_format: 1

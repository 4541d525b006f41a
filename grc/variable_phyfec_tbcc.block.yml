# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_tbcc
label: Tail-Biting Convolutional Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: payload
  label: Payload (bits)
  dtype: real
  default: '40'
- id: polys
  label: Polynomials (octal)
  dtype: string
  default: 133+171+165
  hide: ${ 'part' if polys == '133+171+165' else 'none' }
- id: feedback
  label: Feedback (octal)
  dtype: string
  default: ''
  hide: ${ 'part' if feedback == '' else 'none' }
- id: crc
  label: CRC
  dtype: string
  options:
  - none
  - '6'
  - '8'
  - '11'
  - '16'
  - 24a
  - 24b
  - 24c
  - '32'
  - fletcher16
  default: none
  hide: ${ 'part' if crc == 'none' else 'none' }
- id: list
  label: List size
  dtype: real
  default: '1'
  hide: ${ 'part' if list == 1 else 'none' }
  category: Decoder
- id: search
  label: Search
  dtype: string
  options:
  - exact
  - siso
  default: exact
  hide: ${ 'part' if search == 'exact' else 'none' }
  category: Decoder
- id: starts
  label: Starts (siso)
  dtype: real
  default: '1'
  hide: ${ 'part' if starts == 1 else 'none' }
  category: Decoder
- id: select
  label: Select
  dtype: string
  options:
  - crc
  - best
  default: crc
  hide: ${ 'part' if select == 'crc' else 'none' }
  category: Decoder
- id: min_reliability
  label: Least reliability
  dtype: real
  default: '0'
  hide: ${ 'part' if min_reliability == 0 else 'none' }
  category: Decoder
- id: siso
  label: Soft output (siso)
  dtype: string
  options:
  - max-log-map
  - log-map
  - sova
  default: max-log-map
  hide: ${ 'part' if siso == 'max-log-map' else 'none' }
  category: Decoder
- id: scramble
  label: Scrambling (c_init)
  dtype: string
  default: 'off'
  hide: ${ 'part' if scramble == 'off' else 'none' }
- id: polarity
  label: Polarity
  dtype: string
  default: known
  hide: ${ 'part' if polarity == 'known' else 'none' }
  category: Decoder
- id: llr
  label: LLR of a value of 1
  dtype: raw
  default: None
  hide: ${ 'part' if repr(llr) == 'None' else 'none' }
  category: Decoder
value: '${ phyfec.define("tbcc", {"payload": payload, "polys": phyfec.grc.value(polys, globals()), "feedback":
  phyfec.grc.value(feedback, globals()), "crc": phyfec.grc.value(crc, globals()), "list": list, "search":
  phyfec.grc.value(search, globals()), "starts": starts, "select": phyfec.grc.value(select, globals()),
  "min_reliability": min_reliability, "siso": phyfec.grc.value(siso, globals()), "scramble": phyfec.grc.value(scramble,
  globals()), "polarity": phyfec.grc.value(polarity, globals()), "llr": llr}) }'
templates:
  imports: from gnuradio import phyfec
  var_make: '<% from gnuradio.phyfec import grc %>self.${id} = ${id} = phyfec.define("tbcc", {"payload":
    ${payload}, "polys": ${grc.source(polys)}, "feedback": ${grc.source(feedback)}, "crc": ${grc.source(crc)},
    "list": ${list}, "search": ${grc.source(search)}, "starts": ${starts}, "select": ${grc.source(select)},
    "min_reliability": ${min_reliability}, "siso": ${grc.source(siso)}, "scramble": ${grc.source(scramble)},
    "polarity": ${grc.source(polarity)}, "llr": ${llr}})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>self.set_${id}(phyfec.grc.live(phyfec.define, "tbcc", {"payload":
    ${payload}, "polys": ${grc.source(polys)}, "feedback": ${grc.source(feedback)}, "crc": ${grc.source(crc)},
    "list": ${list}, "search": ${grc.source(search)}, "starts": ${starts}, "select": ${grc.source(select)},
    "min_reliability": ${min_reliability}, "siso": ${grc.source(siso)}, "scramble": ${grc.source(scramble)},
    "polarity": ${grc.source(polarity)}, "llr": ${llr}}) or self.get_${id}())'
documentation: 'A convolutional code that sends no tail, with an optional CRC and list Viterbi decoding.
  A step''s outputs are sent together.


  Payload (bits) (payload: 1..131072). With the CRC, at least as many bits as the register holds: 6 for
  the default code.


  Polynomials (octal) (polys: octal -777..777; several joined by +). Two to four, of constraint length
  3 to 9. The top bit of the longest taps the newest input, and a minus inverts that output. The default
  is LTE''s.


  Feedback (octal) (feedback: octal 1..777). Makes the encoder recursive. An output whose polynomial is
  the same is systematic.


  CRC (crc: text, none, 6, 8, 11, 16, 24a, 24b, 24c, 32, fletcher16). A name, or a generator polynomial
  with its top term, such as 0x1053. It follows the payload. Without one, frames are unchecked and a list
  gains nothing.


  List size (list: 1..1024). Candidates tried against the CRC. A longer list corrects more, and lets noise
  through the CRC that many times more often.


  Search (search: exact, siso). exact finds the most likely words over all start states. siso starts where
  a soft-output decoder is surest of the state, and takes that state on trust.


  Starts (siso) (starts: 1..256). How many of the surest steps search=siso starts from. Their paths share
  one list.


  Select (select: crc, best). crc takes the best path of the list that passes the CRC; best checks only
  the best.


  Least reliability (min_reliability: 0..1). A frame that passes but fits the signal less well than this
  is ambiguous. 1 is perfect agreement.


  Soft output (siso) (siso: max-log-map, log-map, sova). How search=siso, which this implies, and ConvSiso
  find each bit''s reliability.


  Scrambling (c_init) (scramble: 0..2147483647, off, on). XORs each frame with the Gold sequence of LTE
  and 5G; on is 1. The code''s checks then see a stuck input or a slip. Set it at both ends.


  Polarity (polarity: known, any). any decodes a frame with either sign and reports it as inverted, at
  up to twice the time and the false alarms.


  LLR of a value of 1 (llr: 1e-06..1e+06). 1 if the soft values are true LLRs. Leave out for any scale,
  which is then found for each frame.


  Give this block''s ID to an encoder, a decoder or a burst block. Other blocks can use ID.payload_bits
  and ID.coded_bits. Any field takes a variable, and follows it while the flowgraph runs.'
file_format: 1

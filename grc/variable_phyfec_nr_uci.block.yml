# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_nr_uci
label: 5G Uplink Control Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: payload
  label: Payload (bits)
  dtype: real
  default: '64'
- id: e
  label: Bits sent (E)
  dtype: real
  default: '256'
- id: qm
  label: Bits a symbol
  dtype: string
  options:
  - auto
  - '1'
  - '2'
  - '4'
  - '6'
  - '8'
  default: auto
  hide: ${ 'part' if qm == 'auto' else 'none' }
- id: list
  label: List size
  dtype: real
  default: '8'
  hide: ${ 'part' if list == 8 else 'none' }
  category: Decoder
- id: min_reliability
  label: Least reliability
  dtype: real
  default: '0'
  hide: ${ 'part' if min_reliability == 0 else 'none' }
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
value: '${ phyfec.define("nr-uci", {"payload": payload, "e": e, "qm": str(phyfec.grc.value(qm, globals())).replace("auto",
  ""), "list": list, "min_reliability": min_reliability, "scramble": phyfec.grc.value(scramble, globals()),
  "polarity": phyfec.grc.value(polarity, globals()), "llr": llr}) }'
templates:
  imports: from gnuradio import phyfec
  var_make: '<% from gnuradio.phyfec import grc %>self.${id} = ${id} = phyfec.define("nr-uci", {"payload":
    ${payload}, "e": ${e}, "qm": str(${grc.source(qm)}).replace("auto", ""), "list": ${list}, "min_reliability":
    ${min_reliability}, "scramble": ${grc.source(scramble)}, "polarity": ${grc.source(polarity)}, "llr":
    ${llr}})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>self.set_${id}(phyfec.grc.live(phyfec.define, "nr-uci", {"payload":
    ${payload}, "e": ${e}, "qm": str(${grc.source(qm)}).replace("auto", ""), "list": ${list}, "min_reliability":
    ${min_reliability}, "scramble": ${grc.source(scramble)}, "polarity": ${grc.source(polarity)}, "llr":
    ${llr}}) or self.get_${id}())'
documentation: 'TS 38.212 6.3.1.2 to 6.3.1.5: uplink control information, before scrambling.


  Payload (bits) (payload: 1..1706). Under 12 bits there is no CRC, so frames are unchecked. Up to 19
  get a 6-bit CRC and 3 parity-check bits, and more an 11-bit CRC.


  Bits sent (E) (e: 1..16385). In all, and at most 8192 a block. There are two blocks from 1013 bits of
  payload, or from 360 when e is 1088 or more.


  Bits a symbol (qm: 1, 2, 4, 6, 8). Needed for a payload of 1 or 2 bits, whose code depends on it. The
  placeholder y repeats the bit before it, and x is 1.


  List size (list: 1..1024). Candidates tried against the CRC. A longer list corrects more, and lets noise
  through the CRC that many times more often.


  Least reliability (min_reliability: 0..1). A frame that passes but fits the signal less well than this
  is ambiguous. 1 is perfect agreement.


  Scrambling (c_init) (scramble: 0..2147483647, off, on). XORs each frame with the Gold sequence of LTE
  and 5G; on is 1. The code''s checks then see a stuck input or a slip. Set it at both ends.


  Polarity (polarity: known, any). any decodes a frame with either sign and reports it as inverted, at
  up to twice the time and the false alarms.


  LLR of a value of 1 (llr: 1e-06..1e+06). 1 if the soft values are true LLRs. Leave out for any scale,
  which is then found for each frame.


  Give this block''s ID to an encoder, a decoder or a burst block. Other blocks can use ID.payload_bits
  and ID.coded_bits. Any field takes a variable, and follows it while the flowgraph runs.'
file_format: 1

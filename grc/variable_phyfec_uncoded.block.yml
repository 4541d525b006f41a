# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_uncoded
label: Uncoded Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: payload
  label: Payload bits
  dtype: real
  default: '1000'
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
value: '${ phyfec.define("uncoded", {"payload": payload, "scramble": phyfec.grc.value(scramble, globals()),
  "polarity": phyfec.grc.value(polarity, globals()), "llr": llr}) }'
templates:
  imports: from gnuradio import phyfec
  var_make: '<% from gnuradio.phyfec import grc %>self.${id} = ${id} = phyfec.define("uncoded", {"payload":
    ${payload}, "scramble": ${grc.source(scramble)}, "polarity": ${grc.source(polarity)}, "llr": ${llr}})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>self.set_${id}(phyfec.grc.live(phyfec.define, "uncoded", {"payload":
    ${payload}, "scramble": ${grc.source(scramble)}, "polarity": ${grc.source(polarity)}, "llr": ${llr}})
    or self.get_${id}())'
documentation: 'Sends the payload as it is and decides each bit by its sign, for comparison.


  Payload bits (payload: 1..16777216). Bits in a frame.


  Scrambling (c_init) (scramble: 0..2147483647, off, on). XORs each frame with the Gold sequence of LTE
  and 5G; on is 1. The code''s checks then see a stuck input or a slip. Set it at both ends.


  Polarity (polarity: known, any). any decodes a frame with either sign and reports it as inverted, at
  up to twice the time and the false alarms.


  LLR of a value of 1 (llr: 1e-06..1e+06). 1 if the soft values are true LLRs. Leave out for any scale,
  which is then found for each frame.


  Give this block''s ID to an encoder, a decoder or a burst block. Other blocks can use ID.payload_bits
  and ID.coded_bits. Any field takes a variable, and follows it while the flowgraph runs.'
file_format: 1

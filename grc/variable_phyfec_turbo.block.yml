# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_turbo
label: LTE Turbo Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: payload
  label: Payload (bits)
  dtype: real
  default: '1024'
- id: iterations
  label: Most iterations
  dtype: real
  default: '8'
  hide: ${ 'part' if iterations == 8 else 'none' }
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
value: '${ phyfec.define("turbo", {"payload": payload, "iterations": iterations, "scramble": phyfec.grc.value(scramble,
  globals()), "polarity": phyfec.grc.value(polarity, globals()), "llr": llr}) }'
templates:
  imports: from gnuradio import phyfec
  var_make: '<% from gnuradio.phyfec import grc %>self.${id} = ${id} = phyfec.define("turbo", {"payload":
    ${payload}, "iterations": ${iterations}, "scramble": ${grc.source(scramble)}, "polarity": ${grc.source(polarity)},
    "llr": ${llr}})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>self.set_${id}(phyfec.grc.live(phyfec.define, "turbo", {"payload":
    ${payload}, "iterations": ${iterations}, "scramble": ${grc.source(scramble)}, "polarity": ${grc.source(polarity)},
    "llr": ${llr}}) or self.get_${id}())'
documentation: 'TS 36.212 5.1.3.2: the rate 1/3 code alone, with a step''s three bits together. It has
  no CRC, so a frame on which its two decoders agree is unchecked.


  Payload (bits) (payload: 1..16777216). One of LTE''s 188 sizes: from 40 in steps of 8, from 512 in steps
  of 16, from 1024 of 32, and from 2048 of 64, up to 6144.


  Most iterations (iterations: 1..10000). The decoder stops sooner when it has found a codeword.


  Scrambling (c_init) (scramble: 0..2147483647, off, on). XORs each frame with the Gold sequence of LTE
  and 5G; on is 1. The code''s checks then see a stuck input or a slip. Set it at both ends.


  Polarity (polarity: known, any). any decodes a frame with either sign and reports it as inverted, at
  up to twice the time and the false alarms.


  LLR of a value of 1 (llr: 1e-06..1e+06). 1 if the soft values are true LLRs. Leave out for any scale,
  which is then found for each frame.


  Give this block''s ID to an encoder, a decoder or a burst block. Other blocks can use ID.payload_bits
  and ID.coded_bits. Any field takes a variable, and follows it while the flowgraph runs.'
file_format: 1

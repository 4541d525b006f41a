# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_nr_bch
label: 5G Broadcast Channel Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: cell
  label: Cell identity
  dtype: real
  default: '1'
- id: lmax
  label: SS/PBCH blocks (Lmax)
  dtype: string
  options:
  - '4'
  - '8'
  - '64'
  default: '8'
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
value: '${ phyfec.define("nr-bch", {"cell": cell, "lmax": phyfec.grc.value(lmax, globals()), "list": list,
  "min_reliability": min_reliability, "scramble": phyfec.grc.value(scramble, globals()), "polarity": phyfec.grc.value(polarity,
  globals()), "llr": llr}) }'
templates:
  imports: from gnuradio import phyfec
  var_make: '<% from gnuradio.phyfec import grc %>self.${id} = ${id} = phyfec.define("nr-bch", {"cell":
    ${cell}, "lmax": ${grc.source(lmax)}, "list": ${list}, "min_reliability": ${min_reliability}, "scramble":
    ${grc.source(scramble)}, "polarity": ${grc.source(polarity)}, "llr": ${llr}})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>self.set_${id}(phyfec.grc.live(phyfec.define, "nr-bch", {"cell":
    ${cell}, "lmax": ${grc.source(lmax)}, "list": ${list}, "min_reliability": ${min_reliability}, "scramble":
    ${grc.source(scramble)}, "polarity": ${grc.source(polarity)}, "llr": ${llr}}) or self.get_${id}())'
documentation: 'TS 38.212 7.1: 32 bits in 864, before the scrambling of TS 38.211. The payload is the
  24-bit message, the frame number''s four low bits, the half frame bit and three more that depend on
  lmax.


  Cell identity (cell: 0..1007). Seeds the payload''s scrambling, which the CRC does not check: with a
  wrong cell or lmax a frame passes, with the wrong payload.


  SS/PBCH blocks (Lmax) (lmax: 4, 8, 64). Candidate blocks in a half frame. With 64 the payload''s last
  three bits are the top of the block index, and are not scrambled.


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

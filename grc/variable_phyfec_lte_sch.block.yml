# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_lte_sch
label: LTE Shared Channel Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: tbs
  label: TBS (bits)
  dtype: real
  default: '6120'
- id: g
  label: Coded bits (G)
  dtype: real
  default: '16896'
- id: qm
  label: Bits a symbol
  dtype: string
  options:
  - '1'
  - '2'
  - '4'
  - '6'
  - '8'
  default: '2'
- id: layers
  label: Layers
  dtype: real
  default: '1'
  hide: ${ 'part' if layers == 1 else 'none' }
- id: rv
  label: Redundancy version
  dtype: string
  options:
  - '0'
  - '1'
  - '2'
  - '3'
  default: '0'
  hide: ${ 'part' if rv == '0' else 'none' }
- id: n_ir
  label: Soft buffer (N_IR)
  dtype: raw
  default: None
  hide: ${ 'part' if repr(n_ir) == 'None' else 'none' }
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
value: '${ phyfec.define("lte-sch", {"tbs": tbs, "g": g, "qm": phyfec.grc.value(qm, globals()), "layers":
  layers, "rv": phyfec.grc.value(rv, globals()), "n_ir": n_ir, "iterations": iterations, "scramble": phyfec.grc.value(scramble,
  globals()), "polarity": phyfec.grc.value(polarity, globals()), "llr": llr}) }'
templates:
  imports: from gnuradio import phyfec
  var_make: '<% from gnuradio.phyfec import grc %>self.${id} = ${id} = phyfec.define("lte-sch", {"tbs":
    ${tbs}, "g": ${g}, "qm": ${grc.source(qm)}, "layers": ${layers}, "rv": ${grc.source(rv)}, "n_ir":
    ${n_ir}, "iterations": ${iterations}, "scramble": ${grc.source(scramble)}, "polarity": ${grc.source(polarity)},
    "llr": ${llr}})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>self.set_${id}(phyfec.grc.live(phyfec.define, "lte-sch", {"tbs":
    ${tbs}, "g": ${g}, "qm": ${grc.source(qm)}, "layers": ${layers}, "rv": ${grc.source(rv)}, "n_ir":
    ${n_ir}, "iterations": ${iterations}, "scramble": ${grc.source(scramble)}, "polarity": ${grc.source(polarity)},
    "llr": ${llr}}) or self.get_${id}())'
documentation: 'TS 36.212 5.3.2: a transport block with its CRCs, turbo coded and rate matched, before
  scrambling.


  TBS (bits) (tbs: 1..391656). The transport block without its CRC.


  Coded bits (G) (g: 1..16777216). Bits in this transmission: a multiple of qm x layers.


  Bits a symbol (qm: 1, 2, 4, 6, 8). 2 for QPSK, up to 8 for 256-QAM.


  Layers (layers: 1..4). Those that carry the transport block; 2 for transmit diversity.


  Redundancy version (rv: 0, 1, 2, 3). Where reading starts in the circular buffer. At high rates, only
  0 decodes alone.


  Soft buffer (N_IR) (n_ir: 1..1000000000). Soft values of a HARQ process, shared among the blocks. Leave
  out for no limit.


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

# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_nr_sch
label: 5G Shared Channel Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: tbs
  label: TBS (bits)
  dtype: real
  default: '8424'
- id: rate
  label: Target code rate
  dtype: real
  default: 512/1024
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
- id: tbs_lbrm
  label: TBS_LBRM (bits)
  dtype: raw
  default: None
  hide: ${ 'part' if repr(tbs_lbrm) == 'None' else 'none' }
- id: cbgs
  label: Code block groups
  dtype: real
  default: '1'
  hide: ${ 'part' if cbgs == 1 else 'none' }
- id: cbgti
  label: Groups sent
  dtype: string
  default: ''
  hide: ${ 'part' if cbgti == '' else 'none' }
- id: soft_buffer
  label: Soft buffer (N_IR)
  dtype: raw
  default: None
  hide: ${ 'part' if repr(soft_buffer) == 'None' else 'none' }
- id: rounding
  label: Buffer rounding
  dtype: string
  options:
  - down
  - up
  default: down
  hide: ${ 'part' if rounding == 'down' else 'none' }
- id: weights
  label: Buffer weights
  dtype: string
  default: ''
  hide: ${ 'part' if weights == '' else 'none' }
- id: min_rate
  label: Lowest code rate
  dtype: raw
  default: None
  hide: ${ 'part' if repr(min_rate) == 'None' else 'none' }
- id: group_crc
  label: CRC on each group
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
  default: none
  hide: ${ 'part' if group_crc == 'none' else 'none' }
- id: iterations
  label: Most iterations
  dtype: real
  default: '20'
  hide: ${ 'part' if iterations == 20 else 'none' }
  category: Decoder
- id: min_reliability
  label: Least reliability
  dtype: real
  default: '0'
  hide: ${ 'part' if min_reliability == 0 else 'none' }
  category: Decoder
- id: threads
  label: Threads
  dtype: real
  default: '1'
  hide: ${ 'part' if threads == 1 else 'none' }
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
value: '${ phyfec.define("nr-sch", {"tbs": tbs, "rate": rate, "g": g, "qm": phyfec.grc.value(qm, globals()),
  "layers": layers, "rv": phyfec.grc.value(rv, globals()), "tbs_lbrm": tbs_lbrm, "cbgs": cbgs, "cbgti":
  phyfec.grc.value(cbgti, globals()), "soft_buffer": soft_buffer, "rounding": phyfec.grc.value(rounding,
  globals()), "weights": phyfec.grc.value(weights, globals()), "min_rate": min_rate, "group_crc": phyfec.grc.value(group_crc,
  globals()), "iterations": iterations, "min_reliability": min_reliability, "threads": threads, "scramble":
  phyfec.grc.value(scramble, globals()), "polarity": phyfec.grc.value(polarity, globals()), "llr": llr})
  }'
templates:
  imports: from gnuradio import phyfec
  var_make: '<% from gnuradio.phyfec import grc %>self.${id} = ${id} = phyfec.define("nr-sch", {"tbs":
    ${tbs}, "rate": ${rate}, "g": ${g}, "qm": ${grc.source(qm)}, "layers": ${layers}, "rv": ${grc.source(rv)},
    "tbs_lbrm": ${tbs_lbrm}, "cbgs": ${cbgs}, "cbgti": ${grc.source(cbgti)}, "soft_buffer": ${soft_buffer},
    "rounding": ${grc.source(rounding)}, "weights": ${grc.source(weights)}, "min_rate": ${min_rate}, "group_crc":
    ${grc.source(group_crc)}, "iterations": ${iterations}, "min_reliability": ${min_reliability}, "threads":
    ${threads}, "scramble": ${grc.source(scramble)}, "polarity": ${grc.source(polarity)}, "llr": ${llr}})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>self.set_${id}(phyfec.grc.live(phyfec.define, "nr-sch", {"tbs":
    ${tbs}, "rate": ${rate}, "g": ${g}, "qm": ${grc.source(qm)}, "layers": ${layers}, "rv": ${grc.source(rv)},
    "tbs_lbrm": ${tbs_lbrm}, "cbgs": ${cbgs}, "cbgti": ${grc.source(cbgti)}, "soft_buffer": ${soft_buffer},
    "rounding": ${grc.source(rounding)}, "weights": ${grc.source(weights)}, "min_rate": ${min_rate}, "group_crc":
    ${grc.source(group_crc)}, "iterations": ${iterations}, "min_reliability": ${min_reliability}, "threads":
    ${threads}, "scramble": ${grc.source(scramble)}, "polarity": ${grc.source(polarity)}, "llr": ${llr}})
    or self.get_${id}())'
documentation: 'TS 38.212 7.2, from the transport block to the coded bits before scrambling: CRCs, segmentation,
  LDPC, rate matching and interleaving. Each frame is decoded alone; the HARQ blocks and phyfec.HarqReceiver
  combine transmissions.


  TBS (bits) (tbs: 1..1277992). The transport block without its CRC. phyfec.nr_tbs() gives it for an allocation.


  Target code rate (rate: 0.001..0.999). That of the MCS, as 449/1024 or a decimal. It only chooses the
  base graph.


  Coded bits (G) (g: 1..16777216). Bits in this transmission: a multiple of qm x layers.


  Bits a symbol (qm: 1, 2, 4, 6, 8). 1 for BPSK, 2 for QPSK, up to 8 for 256-QAM.


  Layers (layers: 1..4). Spatial layers that carry the transport block.


  Redundancy version (rv: 0, 1, 2, 3). Where reading starts in the circular buffer. At high rates, 1 and
  2 do not decode alone.


  TBS_LBRM (bits) (tbs_lbrm: 1..1000000000). TBS_LBRM of the standard''s limited-buffer rate matching.
  Leave out for the full buffer.


  Code block groups (cbgs: 1..8). The most groups; there are fewer if there are fewer code blocks.


  Groups sent (cbgti: text). One 0 or 1 a group, such as 0110. Leave out to send all.


  Soft buffer (N_IR) (soft_buffer: 1..1000000000). Soft values of a HARQ process, shared out again among
  the blocks of each transmission. Not in the standard: set it at both ends.


  Buffer rounding (rounding: down, up). Of a block''s share of soft_buffer.


  Buffer weights (weights: 1..1000; several joined by +). One entry a group: its blocks'' shares of soft_buffer
  are in this proportion.


  Lowest code rate (min_rate: 0.001..1). Limits a block''s buffer to the largest code block over this.
  Not in the standard.


  CRC on each group (group_crc: none, 6, 8, 11, 16, 24a, 24b, 24c, 32). A wrong block that passes its
  own CRC then costs only its group. Not in the standard.


  Most iterations (iterations: 1..10000). The decoder stops sooner when it has found a codeword.


  Least reliability (min_reliability: 0..1). A frame that passes but fits the signal less well than this
  is ambiguous. 1 is perfect agreement.


  Threads (threads: 1..64). Decode the code blocks of a transport block on this many threads.


  Scrambling (c_init) (scramble: 0..2147483647, off, on). XORs each frame with the Gold sequence of LTE
  and 5G; on is 1. The code''s checks then see a stuck input or a slip. Set it at both ends.


  Polarity (polarity: known, any). any decodes a frame with either sign and reports it as inverted, at
  up to twice the time and the false alarms.


  LLR of a value of 1 (llr: 1e-06..1e+06). 1 if the soft values are true LLRs. Leave out for any scale,
  which is then found for each frame.


  Give this block''s ID to an encoder, a decoder or a burst block. Other blocks can use ID.payload_bits
  and ID.coded_bits. Any field takes a variable, and follows it while the flowgraph runs.'
file_format: 1

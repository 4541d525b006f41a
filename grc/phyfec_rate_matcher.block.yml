# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: phyfec_rate_matcher
label: Rate Matcher
category: '[PHY FEC]/Stages'
flags:
- python
parameters:
- id: kind
  label: Kind
  dtype: enum
  default: lte-conv
  options:
  - lte-conv
  - nr-polar
  - congruential
  - nr-ldpc
  - lte-turbo
  option_labels:
  - LTE Convolutional
  - 5G Polar
  - Congruential Polar
  - NR LDPC
  - LTE Turbo
- id: lte_conv_k
  label: Encoder input (bits)
  dtype: real
  default: '40'
  hide: ${ 'none' if kind == 'lte-conv' else 'all' }
- id: lte_conv_e
  label: Bits sent (E)
  dtype: real
  default: '144'
  hide: ${ 'none' if kind == 'lte-conv' else 'all' }
- id: nr_polar_k
  label: Encoder input (bits)
  dtype: real
  default: '56'
  hide: ${ 'none' if kind == 'nr-polar' else 'all' }
- id: nr_polar_e
  label: Bits sent (E)
  dtype: real
  default: '864'
  hide: ${ 'none' if kind == 'nr-polar' else 'all' }
- id: nr_polar_link
  label: Link
  dtype: string
  options:
  - downlink
  - uplink
  default: downlink
  hide: ${ 'part' if kind == 'nr-polar' else 'all' }
- id: congruential_n
  label: Codeword bits
  dtype: real
  default: '128'
  hide: ${ 'none' if kind == 'congruential' else 'all' }
- id: congruential_e
  label: Bits sent (E)
  dtype: real
  default: '120'
  hide: ${ 'none' if kind == 'congruential' else 'all' }
- id: congruential_reverse
  label: Reverse
  dtype: real
  default: '0'
  hide: ${ 'part' if kind == 'congruential' else 'all' }
- id: congruential_seed
  label: Interleaver seed
  dtype: real
  default: '4831'
  hide: ${ 'part' if kind == 'congruential' else 'all' }
- id: congruential_multiplier
  label: Interleaver multiplier
  dtype: real
  default: '16807'
  hide: ${ 'part' if kind == 'congruential' else 'all' }
- id: congruential_increment
  label: Interleaver increment
  dtype: real
  default: '0'
  hide: ${ 'part' if kind == 'congruential' else 'all' }
- id: congruential_modulus
  label: Interleaver modulus
  dtype: real
  default: '2147483647'
  hide: ${ 'part' if kind == 'congruential' else 'all' }
- id: congruential_buffer_bits
  label: Circular buffer (bits)
  dtype: raw
  default: None
  hide: ${ 'part' if kind == 'congruential' else 'all' }
- id: nr_ldpc_tbs
  label: TBS (bits)
  dtype: real
  default: '8424'
  hide: ${ 'none' if kind == 'nr-ldpc' else 'all' }
- id: nr_ldpc_rate
  label: Target code rate
  dtype: real
  default: 512/1024
  hide: ${ 'none' if kind == 'nr-ldpc' else 'all' }
- id: nr_ldpc_g
  label: Coded bits (G)
  dtype: real
  default: '16896'
  hide: ${ 'none' if kind == 'nr-ldpc' else 'all' }
- id: nr_ldpc_qm
  label: Bits a symbol
  dtype: string
  options:
  - '1'
  - '2'
  - '4'
  - '6'
  - '8'
  default: '2'
  hide: ${ 'none' if kind == 'nr-ldpc' else 'all' }
- id: nr_ldpc_layers
  label: Layers
  dtype: real
  default: '1'
  hide: ${ 'part' if kind == 'nr-ldpc' else 'all' }
- id: nr_ldpc_rv
  label: Redundancy version
  dtype: string
  options:
  - '0'
  - '1'
  - '2'
  - '3'
  default: '0'
  hide: ${ 'part' if kind == 'nr-ldpc' else 'all' }
- id: nr_ldpc_tbs_lbrm
  label: TBS_LBRM (bits)
  dtype: raw
  default: None
  hide: ${ 'part' if kind == 'nr-ldpc' else 'all' }
- id: nr_ldpc_cbgs
  label: Code block groups
  dtype: real
  default: '1'
  hide: ${ 'part' if kind == 'nr-ldpc' else 'all' }
- id: nr_ldpc_cbgti
  label: Groups sent
  dtype: string
  default: ''
  hide: ${ 'part' if kind == 'nr-ldpc' else 'all' }
- id: nr_ldpc_soft_buffer
  label: Soft buffer (N_IR)
  dtype: raw
  default: None
  hide: ${ 'part' if kind == 'nr-ldpc' else 'all' }
- id: nr_ldpc_rounding
  label: Buffer rounding
  dtype: string
  options:
  - down
  - up
  default: down
  hide: ${ 'part' if kind == 'nr-ldpc' else 'all' }
- id: nr_ldpc_weights
  label: Buffer weights
  dtype: string
  default: ''
  hide: ${ 'part' if kind == 'nr-ldpc' else 'all' }
- id: nr_ldpc_min_rate
  label: Lowest code rate
  dtype: raw
  default: None
  hide: ${ 'part' if kind == 'nr-ldpc' else 'all' }
- id: nr_ldpc_group_crc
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
  hide: ${ 'part' if kind == 'nr-ldpc' else 'all' }
- id: lte_turbo_k
  label: Encoder input (bits)
  dtype: real
  default: '1024'
  hide: ${ 'none' if kind == 'lte-turbo' else 'all' }
- id: lte_turbo_e
  label: Bits sent (E)
  dtype: real
  default: '2048'
  hide: ${ 'none' if kind == 'lte-turbo' else 'all' }
- id: lte_turbo_rv
  label: Redundancy version
  dtype: string
  options:
  - '0'
  - '1'
  - '2'
  - '3'
  default: '0'
  hide: ${ 'part' if kind == 'lte-turbo' else 'all' }
- id: lte_turbo_ncb
  label: Buffer length (Ncb)
  dtype: raw
  default: None
  hide: ${ 'part' if kind == 'lte-turbo' else 'all' }
- id: lte_turbo_fillers
  label: Filler bits
  dtype: real
  default: '0'
  hide: ${ 'part' if kind == 'lte-turbo' else 'all' }
- id: frame_tag
  label: Frame tag
  dtype: string
  default: ''
  hide: ${ 'none' if frame_tag else 'part' }
- id: sizes
  label: '${ __import__(''gnuradio.phyfec'').phyfec.grc.sizes(__import__(''gnuradio.phyfec'').phyfec.grc.matcher(kind,
    {"k": lte_turbo_k, "e": lte_turbo_e, "rv": lte_turbo_rv, "ncb": lte_turbo_ncb, "fillers": lte_turbo_fillers})
    if kind == ''lte-turbo'' else __import__(''gnuradio.phyfec'').phyfec.grc.matcher(kind, {"tbs": nr_ldpc_tbs,
    "rate": nr_ldpc_rate, "g": nr_ldpc_g, "qm": nr_ldpc_qm, "layers": nr_ldpc_layers, "rv": nr_ldpc_rv,
    "tbs_lbrm": nr_ldpc_tbs_lbrm, "cbgs": nr_ldpc_cbgs, "cbgti": nr_ldpc_cbgti, "soft_buffer": nr_ldpc_soft_buffer,
    "rounding": nr_ldpc_rounding, "weights": nr_ldpc_weights, "min_rate": nr_ldpc_min_rate, "group_crc":
    nr_ldpc_group_crc}) if kind == ''nr-ldpc'' else __import__(''gnuradio.phyfec'').phyfec.grc.matcher(kind,
    {"n": congruential_n, "e": congruential_e, "reverse": congruential_reverse, "seed": congruential_seed,
    "multiplier": congruential_multiplier, "increment": congruential_increment, "modulus": congruential_modulus,
    "buffer": congruential_buffer_bits}) if kind == ''congruential'' else __import__(''gnuradio.phyfec'').phyfec.grc.matcher(kind,
    {"k": nr_polar_k, "e": nr_polar_e, "link": nr_polar_link}) if kind == ''nr-polar'' else __import__(''gnuradio.phyfec'').phyfec.grc.matcher(kind,
    {"k": lte_conv_k, "e": lte_conv_e}) if kind == ''lte-conv'' else None, *[''codeword_bits'', ''sent_bits''])
    }'
  dtype: '${ __import__(''gnuradio.phyfec'').phyfec.grc.check(''RateMatcher'', __import__(''gnuradio.phyfec'').phyfec.grc.matcher(kind,
    {"k": lte_turbo_k, "e": lte_turbo_e, "rv": lte_turbo_rv, "ncb": lte_turbo_ncb, "fillers": lte_turbo_fillers})
    if kind == ''lte-turbo'' else __import__(''gnuradio.phyfec'').phyfec.grc.matcher(kind, {"tbs": nr_ldpc_tbs,
    "rate": nr_ldpc_rate, "g": nr_ldpc_g, "qm": nr_ldpc_qm, "layers": nr_ldpc_layers, "rv": nr_ldpc_rv,
    "tbs_lbrm": nr_ldpc_tbs_lbrm, "cbgs": nr_ldpc_cbgs, "cbgti": nr_ldpc_cbgti, "soft_buffer": nr_ldpc_soft_buffer,
    "rounding": nr_ldpc_rounding, "weights": nr_ldpc_weights, "min_rate": nr_ldpc_min_rate, "group_crc":
    nr_ldpc_group_crc}) if kind == ''nr-ldpc'' else __import__(''gnuradio.phyfec'').phyfec.grc.matcher(kind,
    {"n": congruential_n, "e": congruential_e, "reverse": congruential_reverse, "seed": congruential_seed,
    "multiplier": congruential_multiplier, "increment": congruential_increment, "modulus": congruential_modulus,
    "buffer": congruential_buffer_bits}) if kind == ''congruential'' else __import__(''gnuradio.phyfec'').phyfec.grc.matcher(kind,
    {"k": nr_polar_k, "e": nr_polar_e, "link": nr_polar_link}) if kind == ''nr-polar'' else __import__(''gnuradio.phyfec'').phyfec.grc.matcher(kind,
    {"k": lte_conv_k, "e": lte_conv_e}) if kind == ''lte-conv'' else None) }'
  default: bits
inputs:
- domain: stream
  dtype: byte
outputs:
- domain: stream
  dtype: byte
templates:
  imports: from gnuradio import phyfec
  make: '<% from gnuradio.phyfec import grc %>phyfec.rate_matcher(\

    % if str(kind) == ''lte-conv'':

    phyfec.describe("lte-conv", {"k": ${lte_conv_k}, "e": ${lte_conv_e}})\

    % endif

    % if str(kind) == ''nr-polar'':

    phyfec.describe("nr-polar", {"k": ${nr_polar_k}, "e": ${nr_polar_e}, "link": ${grc.source(nr_polar_link)}})\

    % endif

    % if str(kind) == ''congruential'':

    phyfec.describe("congruential", {"n": ${congruential_n}, "e": ${congruential_e}, "reverse": ${congruential_reverse},
    "seed": ${congruential_seed}, "multiplier": ${congruential_multiplier}, "increment": ${congruential_increment},
    "modulus": ${congruential_modulus}, "buffer": ${congruential_buffer_bits}})\

    % endif

    % if str(kind) == ''nr-ldpc'':

    phyfec.describe("nr-ldpc", {"tbs": ${nr_ldpc_tbs}, "rate": ${nr_ldpc_rate}, "g": ${nr_ldpc_g}, "qm":
    ${grc.source(nr_ldpc_qm)}, "layers": ${nr_ldpc_layers}, "rv": ${grc.source(nr_ldpc_rv)}, "tbs_lbrm":
    ${nr_ldpc_tbs_lbrm}, "cbgs": ${nr_ldpc_cbgs}, "cbgti": ${grc.source(nr_ldpc_cbgti)}, "soft_buffer":
    ${nr_ldpc_soft_buffer}, "rounding": ${grc.source(nr_ldpc_rounding)}, "weights": ${grc.source(nr_ldpc_weights)},
    "min_rate": ${nr_ldpc_min_rate}, "group_crc": ${grc.source(nr_ldpc_group_crc)}})\

    % endif

    % if str(kind) == ''lte-turbo'':

    phyfec.describe("lte-turbo", {"k": ${lte_turbo_k}, "e": ${lte_turbo_e}, "rv": ${grc.source(lte_turbo_rv)},
    "ncb": ${lte_turbo_ncb}, "fillers": ${lte_turbo_fillers}})\

    % endif

    , ${frame_tag})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>phyfec.grc.live(self.${id}.set_code, \

    % if str(kind) == ''lte-conv'':

    phyfec.describe("lte-conv", {"k": ${lte_conv_k}, "e": ${lte_conv_e}})\

    % endif

    % if str(kind) == ''nr-polar'':

    phyfec.describe("nr-polar", {"k": ${nr_polar_k}, "e": ${nr_polar_e}, "link": ${grc.source(nr_polar_link)}})\

    % endif

    % if str(kind) == ''congruential'':

    phyfec.describe("congruential", {"n": ${congruential_n}, "e": ${congruential_e}, "reverse": ${congruential_reverse},
    "seed": ${congruential_seed}, "multiplier": ${congruential_multiplier}, "increment": ${congruential_increment},
    "modulus": ${congruential_modulus}, "buffer": ${congruential_buffer_bits}})\

    % endif

    % if str(kind) == ''nr-ldpc'':

    phyfec.describe("nr-ldpc", {"tbs": ${nr_ldpc_tbs}, "rate": ${nr_ldpc_rate}, "g": ${nr_ldpc_g}, "qm":
    ${grc.source(nr_ldpc_qm)}, "layers": ${nr_ldpc_layers}, "rv": ${grc.source(nr_ldpc_rv)}, "tbs_lbrm":
    ${nr_ldpc_tbs_lbrm}, "cbgs": ${nr_ldpc_cbgs}, "cbgti": ${grc.source(nr_ldpc_cbgti)}, "soft_buffer":
    ${nr_ldpc_soft_buffer}, "rounding": ${grc.source(nr_ldpc_rounding)}, "weights": ${grc.source(nr_ldpc_weights)},
    "min_rate": ${nr_ldpc_min_rate}, "group_crc": ${grc.source(nr_ldpc_group_crc)}})\

    % endif

    % if str(kind) == ''lte-turbo'':

    phyfec.describe("lte-turbo", {"k": ${lte_turbo_k}, "e": ${lte_turbo_e}, "rv": ${grc.source(lte_turbo_rv)},
    "ncb": ${lte_turbo_ncb}, "fillers": ${lte_turbo_fillers}})\

    % endif

    )'
documentation: 'Turns each codeword, one bit a byte, into the bits to send. The code definitions already
  include their rate matching: this block is for use with other encoders and decoders. Frame tag: as in
  the Encoder.


  LTE CONVOLUTIONAL

  TS 36.212 5.1.4.2: sub-block interleaving and the circular buffer. The codeword has a step''s three
  outputs together, as tbcc sends them.


  Encoder input (bits) (k: 1..131072). Payload and CRC. The codeword has three times as many bits.


  Bits sent (E) (e: 1..1048576). Fewer than 3k punctures the codeword, and more repeats it.


  5G POLAR

  TS 38.212 5.4.1: sub-block interleaving, then repetition, puncturing or shortening, and on the uplink
  the channel interleaver.


  Encoder input (bits) (k: 1..1023). Payload and CRC, without parity-check bits. With e it fixes the codeword''s
  length.


  Bits sent (E) (e: 1..8192). Below the codeword''s length, it is punctured up to a rate k/e of 7/16 and
  shortened above; the encoder must freeze the positions that the standard then names.


  Link (link: downlink, uplink). Codewords have up to 512 bits on the downlink. The uplink has up to 1024,
  and adds the triangular channel interleaver.


  CONGRUENTIAL POLAR

  The pseudo-random interleaver and circular buffer of polar-broadcast, without its bit reversal, for
  any polar code.


  Codeword bits (n: 1..32768). Any length.


  Bits sent (E) (e: 1..1048576). Fewer than n punctures the codeword, and more repeats it.


  Reverse (reverse: 0..1). 1 sends the interleaved word backwards.


  Interleaver seed (seed: 0..4294967295). The first of n terms. Bits are sent in rising order of their
  terms.


  Interleaver multiplier (multiplier: 0..4294967295). The next term is (multiplier x term + increment)
  mod modulus.


  Interleaver increment (increment: 0..4294967295). Added to each product.


  Interleaver modulus (modulus: 1..4294967296). Bits with equal terms keep their order.


  Circular buffer (bits) (buffer: 1..32768). Only so many of the interleaved bits are sent, round and
  round. By default all n.


  NR LDPC

  TS 38.212 5.4.2 and 5.5 for a whole transport block, with the keys of nr-sch. The codeword is all its
  code blocks end to end, each as nr-ldpc encodes it, filler bits included.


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


  LTE TURBO

  TS 36.212 5.1.4.1: sub-block interleaving and the circular buffer, for one code block as turbo sends
  it.


  Encoder input (bits) (k: 1..16777216). One of LTE''s 188 sizes. The codeword has 3k + 12 bits.


  Bits sent (E) (e: 1..16777216). Fewer than the buffer holds punctures the codeword, and more repeats
  it.


  Redundancy version (rv: 0, 1, 2, 3). Where reading starts in the circular buffer.


  Buffer length (Ncb) (ncb: 1..1000000000). Leave out for the whole buffer.


  Filler bits (fillers: 0..6144). Zeros that lead the block, and are not sent.'
file_format: 1

# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_ldpc
label: LDPC Matrix Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: file
  label: Matrix file
  dtype: file_open
  default: phyfec.example_file("matrices/tanner_155_64.qc")
- id: order
  label: First in the file
  dtype: string
  options:
  - longer
  - columns
  - rows
  default: longer
  hide: ${ 'part' if order == 'longer' else 'none' }
- id: matrix
  label: Kind of matrix
  dtype: string
  options:
  - parity
  - generator
  default: parity
  hide: ${ 'part' if matrix == 'parity' else 'none' }
- id: punctured
  label: Punctured columns
  dtype: string
  default: ''
  hide: ${ 'part' if punctured == '' else 'none' }
- id: information_at
  label: Information columns
  dtype: string
  default: ''
  hide: ${ 'part' if information_at == '' else 'none' }
- id: guard
  label: Guard
  dtype: string
  options:
  - none
  - known
  - shorten
  - block-id
  - crc
  - own-id
  default: none
  hide: ${ 'part' if guard == 'none' else 'none' }
- id: guard_bits
  label: Guard bits
  dtype: raw
  default: None
  hide: ${ 'part' if repr(guard_bits) == 'None' else 'none' }
- id: guard_at
  label: Guard positions
  dtype: string
  default: ''
  hide: ${ 'part' if guard_at == '' else 'none' }
- id: guard_value
  label: Guard value
  dtype: string
  default: '0'
  hide: ${ 'part' if guard_value == '0' else 'none' }
- id: ids
  label: Block IDs
  dtype: string
  default: ''
  hide: ${ 'part' if ids == '' else 'none' }
- id: payload
  label: Payload (bits)
  dtype: raw
  default: None
  hide: ${ 'part' if repr(payload) == 'None' else 'none' }
- id: split
  label: Shortening of a message
  dtype: string
  options:
  - even
  - last
  default: even
  hide: ${ 'part' if split == 'even' else 'none' }
- id: words
  label: Design file
  dtype: file_open
  default: ''
  hide: ${ 'part' if words == '' else 'none' }
- id: iterations
  label: Most iterations
  dtype: real
  default: '50'
  hide: ${ 'part' if iterations == 50 else 'none' }
  category: Decoder
- id: margin
  label: Margin test
  dtype: string
  default: 'off'
  hide: ${ 'part' if margin == 'off' else 'none' }
  category: Decoder
- id: max_lost
  label: Most lost blocks
  dtype: real
  default: '3'
  hide: ${ 'part' if max_lost == 3 else 'none' }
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
value: '${ phyfec.define("ldpc", {"file": file, "order": phyfec.grc.value(order, globals()), "matrix":
  phyfec.grc.value(matrix, globals()), "punctured": phyfec.grc.value(punctured, globals()), "information_at":
  phyfec.grc.value(information_at, globals()), "guard": phyfec.grc.value(guard, globals()), "guard_bits":
  guard_bits, "guard_at": phyfec.grc.value(guard_at, globals()), "guard_value": phyfec.grc.value(guard_value,
  globals()), "ids": phyfec.grc.value(ids, globals()), "payload": payload, "split": phyfec.grc.value(split,
  globals()), "words": words, "iterations": iterations, "margin": phyfec.grc.value(margin, globals()),
  "max_lost": max_lost, "scramble": phyfec.grc.value(scramble, globals()), "polarity": phyfec.grc.value(polarity,
  globals()), "llr": llr}) }'
templates:
  imports: from gnuradio import phyfec
  var_make: '<% from gnuradio.phyfec import grc %>self.${id} = ${id} = phyfec.define("ldpc", {"file":
    ${file}, "order": ${grc.source(order)}, "matrix": ${grc.source(matrix)}, "punctured": ${grc.source(punctured)},
    "information_at": ${grc.source(information_at)}, "guard": ${grc.source(guard)}, "guard_bits": ${guard_bits},
    "guard_at": ${grc.source(guard_at)}, "guard_value": ${grc.source(guard_value)}, "ids": ${grc.source(ids)},
    "payload": ${payload}, "split": ${grc.source(split)}, "words": ${words}, "iterations": ${iterations},
    "margin": ${grc.source(margin)}, "max_lost": ${max_lost}, "scramble": ${grc.source(scramble)}, "polarity":
    ${grc.source(polarity)}, "llr": ${llr}})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>self.set_${id}(phyfec.grc.live(phyfec.define, "ldpc", {"file":
    ${file}, "order": ${grc.source(order)}, "matrix": ${grc.source(matrix)}, "punctured": ${grc.source(punctured)},
    "information_at": ${grc.source(information_at)}, "guard": ${grc.source(guard)}, "guard_bits": ${guard_bits},
    "guard_at": ${grc.source(guard_at)}, "guard_value": ${grc.source(guard_value)}, "ids": ${grc.source(ids)},
    "payload": ${payload}, "split": ${grc.source(split)}, "words": ${words}, "iterations": ${iterations},
    "margin": ${grc.source(margin)}, "max_lost": ${max_lost}, "scramble": ${grc.source(scramble)}, "polarity":
    ${grc.source(polarity)}, "llr": ${llr}}) or self.get_${id}())'
documentation: 'Your own matrix. The payload has n - rank bits, and punctured columns are not sent.


  Matrix file (file: a file). An alist, a .qc file, a table of 0 and 1 (text, CSV or .npy) or Matrix Market,
  of up to 65536 columns and rows, 2097152 ones and 64 MiB.


  First in the file (order: longer, columns, rows). What an alist gives first, or what a table''s lines
  are. Needed only if the matrix has as many rows as columns, or more, or a table is transposed.


  Kind of matrix (matrix: parity, generator). With a generator G, the codeword of a payload u is uG.


  Punctured columns (punctured: text). Columns that are not sent, from 0, as in 2048-2559 or 3+7.


  Information columns (information_at: text). Where the payload''s bits stand, in their order, as in 58-99.
  By default as early as the code allows.


  Guard (guard: none, known, shorten, block-id, crc, own-id). What the guard positions hold: zeros that
  are sent, shortening zeros that are not, the block''s number, a CRC, or your own ID from the payload''s
  first bits. A codeword with a wrong guard bit is a false_detection.


  Guard bits (guard_bits: 1..65536). The length of the ID or CRC (by default 8; a CRC has 6, 8, 11, 16,
  24 or 32), or the number of known bits (by default enough to hit every lightest word). With shorten,
  known bits that top up the shortening.


  Guard positions (guard_at: 0..65535; several joined by +). Information positions, counted from 0, best
  first. By default those that `phyfec design` found.


  Guard value (guard_value: text). A number, such as 0x2aaa, that is XORed on the guard bits, its top
  bit on the first position. Any but 0 makes a stuck input a false detection.


  Block IDs (ids: text; several joined by +). An agreed set, as in 0-15+32, whose members the encoder
  takes in turn. Or the receiver''s rule: count, its own count of the blocks; or neighbours, which allows
  for lost blocks and restarts. Code.decode goes by count, and the rest by neighbours.


  Payload (bits) (payload: 1..65536). By default all that the guard leaves. Spare bits top up an ID or
  CRC with known bits on the other guard positions; the rest are shortened.


  Shortening of a message (split: even, last). Where a PDU does not fill its blocks, all are shortened
  alike, or only the last.


  Design file (words: a file). What `phyfec design -o` wrote: guard positions, and words for the margin
  test. The Wi-Fi codes have theirs built in.


  Most iterations (iterations: 1..10000). The decoder stops sooner when it has found a codeword.


  Margin test (margin: 0..1e+06, off, on). A frame is ambiguous if it beats another codeword by no more
  than this LLR. It costs no bits; on is 3. A matrix of your own needs its design file for the full effect.


  Most lost blocks (max_lost: 0..2147483647). With neighbours, the longest gap in the IDs that is believed
  before the following block has confirmed it.


  Scrambling (c_init) (scramble: 0..2147483647, off, on). XORs each frame with the Gold sequence of LTE
  and 5G; on is 1. The code''s checks then see a stuck input or a slip. Set it at both ends.


  Polarity (polarity: known, any). any decodes a frame with either sign and reports it as inverted, at
  up to twice the time and the false alarms.


  LLR of a value of 1 (llr: 1e-06..1e+06). 1 if the soft values are true LLRs. Leave out for any scale,
  which is then found for each frame.


  Give this block''s ID to an encoder, a decoder or a burst block. Other blocks can use ID.payload_bits
  and ID.coded_bits. Any field takes a variable, and follows it while the flowgraph runs.'
file_format: 1

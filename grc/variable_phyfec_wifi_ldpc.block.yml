# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_wifi_ldpc
label: Wi-Fi LDPC Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: n
  label: Codeword length (bits)
  dtype: string
  options:
  - '648'
  - '1296'
  - '1944'
  default: '648'
- id: rate
  label: Code rate
  dtype: string
  options:
  - 1/2
  - 2/3
  - 3/4
  - 5/6
  default: 1/2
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
value: '${ phyfec.define("wifi-ldpc", {"n": phyfec.grc.value(n, globals()), "rate": phyfec.grc.value(rate,
  globals()), "guard": phyfec.grc.value(guard, globals()), "guard_bits": guard_bits, "guard_at": phyfec.grc.value(guard_at,
  globals()), "guard_value": phyfec.grc.value(guard_value, globals()), "ids": phyfec.grc.value(ids, globals()),
  "payload": payload, "split": phyfec.grc.value(split, globals()), "words": words, "iterations": iterations,
  "margin": phyfec.grc.value(margin, globals()), "max_lost": max_lost, "scramble": phyfec.grc.value(scramble,
  globals()), "polarity": phyfec.grc.value(polarity, globals()), "llr": llr}) }'
templates:
  imports: from gnuradio import phyfec
  var_make: '<% from gnuradio.phyfec import grc %>self.${id} = ${id} = phyfec.define("wifi-ldpc", {"n":
    ${grc.source(n)}, "rate": ${grc.source(rate)}, "guard": ${grc.source(guard)}, "guard_bits": ${guard_bits},
    "guard_at": ${grc.source(guard_at)}, "guard_value": ${grc.source(guard_value)}, "ids": ${grc.source(ids)},
    "payload": ${payload}, "split": ${grc.source(split)}, "words": ${words}, "iterations": ${iterations},
    "margin": ${grc.source(margin)}, "max_lost": ${max_lost}, "scramble": ${grc.source(scramble)}, "polarity":
    ${grc.source(polarity)}, "llr": ${llr}})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>self.set_${id}(phyfec.grc.live(phyfec.define, "wifi-ldpc", {"n":
    ${grc.source(n)}, "rate": ${grc.source(rate)}, "guard": ${grc.source(guard)}, "guard_bits": ${guard_bits},
    "guard_at": ${grc.source(guard_at)}, "guard_value": ${grc.source(guard_value)}, "ids": ${grc.source(ids)},
    "payload": ${payload}, "split": ${grc.source(split)}, "words": ${words}, "iterations": ${iterations},
    "margin": ${grc.source(margin)}, "max_lost": ${max_lost}, "scramble": ${grc.source(scramble)}, "polarity":
    ${grc.source(polarity)}, "llr": ${llr}}) or self.get_${id}())'
documentation: 'The twelve LDPC codes of IEEE 802.11n, with the systematic part first.


  Codeword length (bits) (n: 648, 1296, 1944). Longer words correct more. For other lengths there are
  wifi-data, nr-ldpc and nr-sch.


  Code rate (rate: 1/2, 2/3, 3/4, 5/6). The share of the codeword that is information. For other rates
  there is nr-sch.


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

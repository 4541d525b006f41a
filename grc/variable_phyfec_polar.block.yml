# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_polar
label: Polar Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: n
  label: Codeword bits
  dtype: real
  default: '1024'
- id: payload
  label: Payload bits
  dtype: string
  default: '512'
- id: crc
  label: CRC
  dtype: string
  default: '16'
- id: construction
  label: Construction
  dtype: string
  options:
  - auto
  - nr
  - ga
  - bec
  default: auto
  hide: ${ 'part' if construction == 'auto' else 'none' }
- id: design
  label: Design point
  dtype: raw
  default: None
  hide: ${ 'part' if repr(design) == 'None' else 'none' }
- id: frozen
  label: Frozen positions
  dtype: file_open
  default: ''
  hide: ${ 'part' if frozen == '' else 'none' }
- id: crc_at
  label: CRC placement
  dtype: string
  options:
  - end
  - reliable
  default: end
  hide: ${ 'part' if crc_at == 'end' else 'none' }
- id: kernel
  label: Kernel
  dtype: string
  options:
  - standard
  - transposed
  default: standard
  hide: ${ 'part' if kernel == 'standard' else 'none' }
- id: list
  label: List size
  dtype: string
  default: '8'
  hide: ${ 'part' if list == '8' else 'none' }
  category: Decoder
- id: full_list
  label: Always the full list
  dtype: string
  options:
  - '0'
  - '1'
  default: '0'
  hide: ${ 'part' if full_list == '0' else 'none' }
  category: Decoder
- id: stop_at_failure
  label: Stop at a failed segment
  dtype: string
  options:
  - '0'
  - '1'
  default: '0'
  hide: ${ 'part' if stop_at_failure == '0' else 'none' }
  category: Decoder
- id: threads
  label: Threads
  dtype: real
  default: '1'
  hide: ${ 'part' if threads == 1 else 'none' }
  category: Decoder
- id: min_reliability
  label: Least reliability
  dtype: real
  default: '0'
  hide: ${ 'part' if min_reliability == 0 else 'none' }
  category: Decoder
- id: schedule
  label: Schedule
  dtype: string
  options:
  - retry
  - trees
  default: retry
  hide: ${ 'part' if schedule == 'retry' else 'none' }
  category: Decoder
- id: ramp
  label: Ramp (trees)
  dtype: string
  default: 1+2+4
  hide: ${ 'part' if ramp == '1+2+4' else 'none' }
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
value: '${ phyfec.define("polar", {"n": n, "payload": phyfec.grc.value(payload, globals()), "crc": phyfec.grc.value(crc,
  globals()), "construction": str(phyfec.grc.value(construction, globals())).replace("auto", ""), "design":
  design, "frozen": frozen, "crc_at": phyfec.grc.value(crc_at, globals()), "kernel": phyfec.grc.value(kernel,
  globals()), "list": phyfec.grc.value(list, globals()), "full_list": phyfec.grc.value(full_list, globals()),
  "stop_at_failure": phyfec.grc.value(stop_at_failure, globals()), "threads": threads, "min_reliability":
  min_reliability, "schedule": phyfec.grc.value(schedule, globals()), "ramp": phyfec.grc.value(ramp, globals()),
  "scramble": phyfec.grc.value(scramble, globals()), "polarity": phyfec.grc.value(polarity, globals()),
  "llr": llr}) }'
templates:
  imports: from gnuradio import phyfec
  var_make: '<% from gnuradio.phyfec import grc %>self.${id} = ${id} = phyfec.define("polar", {"n": ${n},
    "payload": ${grc.source(payload)}, "crc": ${grc.source(crc)}, "construction": str(${grc.source(construction)}).replace("auto",
    ""), "design": ${design}, "frozen": ${frozen}, "crc_at": ${grc.source(crc_at)}, "kernel": ${grc.source(kernel)},
    "list": ${grc.source(list)}, "full_list": ${grc.source(full_list)}, "stop_at_failure": ${grc.source(stop_at_failure)},
    "threads": ${threads}, "min_reliability": ${min_reliability}, "schedule": ${grc.source(schedule)},
    "ramp": ${grc.source(ramp)}, "scramble": ${grc.source(scramble)}, "polarity": ${grc.source(polarity)},
    "llr": ${llr}})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>self.set_${id}(phyfec.grc.live(phyfec.define, "polar", {"n":
    ${n}, "payload": ${grc.source(payload)}, "crc": ${grc.source(crc)}, "construction": str(${grc.source(construction)}).replace("auto",
    ""), "design": ${design}, "frozen": ${frozen}, "crc_at": ${grc.source(crc_at)}, "kernel": ${grc.source(kernel)},
    "list": ${grc.source(list)}, "full_list": ${grc.source(full_list)}, "stop_at_failure": ${grc.source(stop_at_failure)},
    "threads": ${threads}, "min_reliability": ${min_reliability}, "schedule": ${grc.source(schedule)},
    "ramp": ${grc.source(ramp)}, "scramble": ${grc.source(scramble)}, "polarity": ${grc.source(polarity)},
    "llr": ${llr}}) or self.get_${id}())'
documentation: 'A polar code of any power-of-two length with CRC-aided list decoding. Several messages
  can share the word as segments, each with its own CRC, list and verdict.


  Codeword bits (n: 8..32768). A power of two.


  Payload bits (payload: 1..32768; several joined by +). One entry for each of up to 16 segments: 240+240.


  CRC (crc: text, none, 6, 8, 11, 16, 24a, 24b, 24c, 32, fletcher16; several joined by +). A name, or
  a generator polynomial with its top term, such as 0x1053. One entry for each segment: 16+16. Without
  a CRC the verdict is unchecked.


  Construction (construction: nr, ga, bec). How positions are ranked: by 5G''s table, the Gaussian approximation
  or an erasure channel. By default nr up to n=1024, and ga above.


  Design point (design: -40..40). Es/N0 in dB for ga, an erasure probability for bec. By default 1.3 dB
  above the capacity limit for the code''s rate.


  Frozen positions (frozen: a file). In place of the construction''s; n less payload and CRCs. A list
  with ranges, such as 0-2+4, or the name of a file of numbers.


  CRC placement (crc_at: end, reliable). After the segment''s payload, or on its most reliable positions.


  Kernel (kernel: standard, transposed). [1 0; 1 1], or [1 1; 0 1] with the positions counted from the
  other end.


  List size (list: 1..1024; several joined by +). One entry, or one for each segment. A longer list corrects
  more, and lets noise through the CRC that many times more often.


  Always the full list (full_list: 0, 1). 1 gives a steady latency. With 0 the list grows only while the
  CRC fails.


  Stop at a failed segment (stop_at_failure: 0, 1). 1 skips the segments after a failed one and gives
  them its verdict.


  Threads (threads: 1..64). Decoders that work on a frame''s segments at once. The results do not change.


  Least reliability (min_reliability: 0..1). A frame that passes but fits the signal less well than this
  is ambiguous. 1 is perfect agreement.


  Schedule (schedule: retry, trees). retry decodes a segment with ever longer lists. trees starts a decoder
  for each segment at bit 0, which crosses the earlier ones with a short list; give it a thread a segment.


  Ramp (trees) (ramp: 1..1024; several joined by +). The lists by which a tree widens. It has the last
  on the segment before its own.


  Scrambling (c_init) (scramble: 0..2147483647, off, on). XORs each frame with the Gold sequence of LTE
  and 5G; on is 1. The code''s checks then see a stuck input or a slip. Set it at both ends.


  Polarity (polarity: known, any). any decodes a frame with either sign and reports it as inverted, at
  up to twice the time and the false alarms.


  LLR of a value of 1 (llr: 1e-06..1e+06). 1 if the soft values are true LLRs. Leave out for any scale,
  which is then found for each frame.


  Give this block''s ID to an encoder, a decoder or a burst block. Other blocks can use ID.payload_bits
  and ID.coded_bits. Any field takes a variable, and follows it while the flowgraph runs.'
file_format: 1

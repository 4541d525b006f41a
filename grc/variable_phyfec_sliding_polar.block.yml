# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_sliding_polar
label: Sliding Polar Window Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: n
  label: Codeword bits
  dtype: string
  default: '1024'
- id: payload
  label: Bits of A and B
  dtype: string
  default: 496+496
- id: shared
  label: Shared bits
  dtype: real
  default: '64'
- id: shared_at
  label: Shared bits' place
  dtype: string
  options:
  - first
  - weakest
  default: first
  hide: ${ 'part' if shared_at == 'first' else 'none' }
- id: crc
  label: CRC
  dtype: string
  default: '16'
  hide: ${ 'part' if crc == '16' else 'none' }
- id: power
  label: Power (dB)
  dtype: string
  default: '0'
  hide: ${ 'part' if power == '0' else 'none' }
- id: construction
  label: Construction
  dtype: string
  options:
  - nr
  - ga
  - bec
  default: ga
  hide: ${ 'part' if construction == 'ga' else 'none' }
- id: design
  label: Design point
  dtype: string
  default: ''
  hide: ${ 'part' if design == '' else 'none' }
- id: first_list
  label: First word's lists
  dtype: string
  default: '8'
  hide: ${ 'part' if first_list == '8' else 'none' }
  category: Decoder
- id: second_list
  label: Second word's lists
  dtype: string
  default: '8'
  hide: ${ 'part' if second_list == '8' else 'none' }
  category: Decoder
- id: help
  label: Use the copy
  dtype: string
  options:
  - fallback
  - first
  default: fallback
  hide: ${ 'part' if help == 'fallback' else 'none' }
  category: Decoder
- id: list
  label: All lists
  dtype: raw
  default: None
  hide: ${ 'part' if repr(list) == 'None' else 'none' }
  category: Decoder
- id: frozen
  label: First word's frozen positions
  dtype: file_open
  default: ''
  hide: ${ 'part' if frozen == '' else 'none' }
- id: second_frozen
  label: Second word's frozen positions
  dtype: file_open
  default: ''
  hide: ${ 'part' if second_frozen == '' else 'none' }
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
value: '${ phyfec.define("sliding-polar", {"n": phyfec.grc.value(n, globals()), "payload": phyfec.grc.value(payload,
  globals()), "shared": shared, "shared_at": phyfec.grc.value(shared_at, globals()), "crc": phyfec.grc.value(crc,
  globals()), "power": phyfec.grc.value(power, globals()), "construction": phyfec.grc.value(construction,
  globals()), "design": phyfec.grc.value(design, globals()), "first_list": phyfec.grc.value(first_list,
  globals()), "second_list": phyfec.grc.value(second_list, globals()), "help": phyfec.grc.value(help,
  globals()), "list": list, "frozen": frozen, "second_frozen": second_frozen, "crc_at": phyfec.grc.value(crc_at,
  globals()), "kernel": phyfec.grc.value(kernel, globals()), "full_list": phyfec.grc.value(full_list,
  globals()), "stop_at_failure": phyfec.grc.value(stop_at_failure, globals()), "threads": threads, "min_reliability":
  min_reliability, "schedule": phyfec.grc.value(schedule, globals()), "ramp": phyfec.grc.value(ramp, globals()),
  "scramble": phyfec.grc.value(scramble, globals()), "polarity": phyfec.grc.value(polarity, globals()),
  "llr": llr}) }'
templates:
  imports: from gnuradio import phyfec
  var_make: '<% from gnuradio.phyfec import grc %>self.${id} = ${id} = phyfec.define("sliding-polar",
    {"n": ${grc.source(n)}, "payload": ${grc.source(payload)}, "shared": ${shared}, "shared_at": ${grc.source(shared_at)},
    "crc": ${grc.source(crc)}, "power": ${grc.source(power)}, "construction": ${grc.source(construction)},
    "design": ${grc.source(design)}, "first_list": ${grc.source(first_list)}, "second_list": ${grc.source(second_list)},
    "help": ${grc.source(help)}, "list": ${list}, "frozen": ${frozen}, "second_frozen": ${second_frozen},
    "crc_at": ${grc.source(crc_at)}, "kernel": ${grc.source(kernel)}, "full_list": ${grc.source(full_list)},
    "stop_at_failure": ${grc.source(stop_at_failure)}, "threads": ${threads}, "min_reliability": ${min_reliability},
    "schedule": ${grc.source(schedule)}, "ramp": ${grc.source(ramp)}, "scramble": ${grc.source(scramble)},
    "polarity": ${grc.source(polarity)}, "llr": ${llr}})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>self.set_${id}(phyfec.grc.live(phyfec.define, "sliding-polar",
    {"n": ${grc.source(n)}, "payload": ${grc.source(payload)}, "shared": ${shared}, "shared_at": ${grc.source(shared_at)},
    "crc": ${grc.source(crc)}, "power": ${grc.source(power)}, "construction": ${grc.source(construction)},
    "design": ${grc.source(design)}, "first_list": ${grc.source(first_list)}, "second_list": ${grc.source(second_list)},
    "help": ${grc.source(help)}, "list": ${list}, "frozen": ${frozen}, "second_frozen": ${second_frozen},
    "crc_at": ${grc.source(crc_at)}, "kernel": ${grc.source(kernel)}, "full_list": ${grc.source(full_list)},
    "stop_at_failure": ${grc.source(stop_at_failure)}, "threads": ${threads}, "min_reliability": ${min_reliability},
    "schedule": ${grc.source(schedule)}, "ramp": ${grc.source(ramp)}, "scramble": ${grc.source(scramble)},
    "polarity": ${grc.source(polarity)}, "llr": ${llr}}) or self.get_${id}())'
documentation: 'Two polar words. The first carries message A and a copy of the start of message B, which
  helps to decode B from the second. A frame is A and then B, with a verdict each, sent as one word and
  then the other.


  Codeword bits (n: 8..32768; several joined by +). A power of two; one entry, or one for each word.


  Bits of A and B (payload: 1..32768; several joined by +). One entry, or one for each message.


  Shared bits (shared: 1..32768). How many of B''s first bits the first word carries too.


  Shared bits'' place (shared_at: first, weakest). On the second word''s first information positions,
  or on its least reliable, where knowing them helps far more.


  CRC (crc: text, none, 6, 8, 11, 16, 24a, 24b, 24c, 32, fletcher16; several joined by +). A name, or
  a generator polynomial with its top term, such as 0x1053. One entry, or one each for A, the copy and
  B. None of them may go without.


  Power (dB) (power: -100..100; several joined by +). One entry, or one for each word. At 0 dB the symbols
  are +1 and -1.


  Construction (construction: nr, ga, bec). As in the polar family.


  Design point (design: -40..40; several joined by +). One entry, or one for each word; as in the polar
  family.


  First word''s lists (first_list: 1..1024; several joined by +). One entry, or one each for A and the
  copy.


  Second word''s lists (second_list: 1..1024; several joined by +). One entry, or one without the copy
  and one with it.


  Use the copy (help: fallback, first). After the second word has failed alone, or before it is tried
  alone. first is quicker, but gives a wrong copy a try against the CRC on every word.


  All lists (list: 1..1024). Stands for first_list and second_list where they are not given.


  First word''s frozen positions (frozen: a file). In place of the construction''s. A list with ranges,
  such as 0-2+4, or the name of a file of numbers.


  Second word''s frozen positions (second_frozen: a file). In place of the construction''s. A list with
  ranges, such as 0-2+4, or the name of a file of numbers.


  CRC placement (crc_at: end, reliable). After the segment''s payload, or on its most reliable positions.


  Kernel (kernel: standard, transposed). [1 0; 1 1], or [1 1; 0 1] with the positions counted from the
  other end.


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

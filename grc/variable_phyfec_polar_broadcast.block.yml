# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_polar_broadcast
label: Broadcast Polar Code Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: n
  label: Codeword bits
  dtype: real
  default: '128'
  hide: ${ 'part' if n == 128 else 'none' }
- id: payload
  label: Payload (bits)
  dtype: real
  default: '24'
  hide: ${ 'part' if payload == 24 else 'none' }
- id: reserved
  label: Reserved bits
  dtype: string
  default: 14-23
  hide: ${ 'part' if reserved == '14-23' else 'none' }
- id: threshold
  label: Error threshold
  dtype: real
  default: '0'
  hide: ${ 'part' if threshold == 0 else 'none' }
- id: crc
  label: CRC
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
  - fletcher16
  default: '16'
  hide: ${ 'part' if crc == '16' else 'none' }
- id: mask
  label: CRC mask
  dtype: real
  default: '0'
  hide: ${ 'part' if mask == 0 else 'none' }
- id: placing
  label: Placing
  dtype: string
  options:
  - index
  - rank
  default: index
  hide: ${ 'part' if placing == 'index' else 'none' }
- id: e
  label: Bits sent (E)
  dtype: real
  default: '120'
  hide: ${ 'part' if e == 120 else 'none' }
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
  dtype: real
  default: '-2.5'
  hide: ${ 'part' if design == -2.5 else 'none' }
- id: reverse
  label: Reverse
  dtype: real
  default: '0'
  hide: ${ 'part' if reverse == 0 else 'none' }
- id: seed
  label: Interleaver seed
  dtype: real
  default: '4831'
  hide: ${ 'part' if seed == 4831 else 'none' }
- id: multiplier
  label: Interleaver multiplier
  dtype: real
  default: '16807'
  hide: ${ 'part' if multiplier == 16807 else 'none' }
- id: increment
  label: Interleaver increment
  dtype: real
  default: '0'
  hide: ${ 'part' if increment == 0 else 'none' }
- id: modulus
  label: Interleaver modulus
  dtype: real
  default: '2147483647'
  hide: ${ 'part' if modulus == 2147483647 else 'none' }
- id: buffer_bits
  label: Circular buffer (bits)
  dtype: raw
  default: None
  hide: ${ 'part' if repr(buffer_bits) == 'None' else 'none' }
- id: list
  label: List size
  dtype: real
  default: '16'
  hide: ${ 'part' if list == 16 else 'none' }
  category: Decoder
- id: reserved_known
  label: Reserved bits are zero
  dtype: real
  default: '0'
  hide: ${ 'part' if reserved_known == 0 else 'none' }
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
value: '${ phyfec.define("polar-broadcast", {"n": n, "payload": payload, "reserved": phyfec.grc.value(reserved,
  globals()), "threshold": threshold, "crc": phyfec.grc.value(crc, globals()), "mask": mask, "placing":
  phyfec.grc.value(placing, globals()), "e": e, "construction": phyfec.grc.value(construction, globals()),
  "design": design, "reverse": reverse, "seed": seed, "multiplier": multiplier, "increment": increment,
  "modulus": modulus, "buffer": buffer_bits, "list": list, "reserved_known": reserved_known, "min_reliability":
  min_reliability, "scramble": phyfec.grc.value(scramble, globals()), "polarity": phyfec.grc.value(polarity,
  globals()), "llr": llr}) }'
templates:
  imports: from gnuradio import phyfec
  var_make: '<% from gnuradio.phyfec import grc %>self.${id} = ${id} = phyfec.define("polar-broadcast",
    {"n": ${n}, "payload": ${payload}, "reserved": ${grc.source(reserved)}, "threshold": ${threshold},
    "crc": ${grc.source(crc)}, "mask": ${mask}, "placing": ${grc.source(placing)}, "e": ${e}, "construction":
    ${grc.source(construction)}, "design": ${design}, "reverse": ${reverse}, "seed": ${seed}, "multiplier":
    ${multiplier}, "increment": ${increment}, "modulus": ${modulus}, "buffer": ${buffer_bits}, "list":
    ${list}, "reserved_known": ${reserved_known}, "min_reliability": ${min_reliability}, "scramble": ${grc.source(scramble)},
    "polarity": ${grc.source(polarity)}, "llr": ${llr}})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>self.set_${id}(phyfec.grc.live(phyfec.define, "polar-broadcast",
    {"n": ${n}, "payload": ${payload}, "reserved": ${grc.source(reserved)}, "threshold": ${threshold},
    "crc": ${grc.source(crc)}, "mask": ${mask}, "placing": ${grc.source(placing)}, "e": ${e}, "construction":
    ${grc.source(construction)}, "design": ${design}, "reverse": ${reverse}, "seed": ${seed}, "multiplier":
    ${multiplier}, "increment": ${increment}, "modulus": ${modulus}, "buffer": ${buffer_bits}, "list":
    ${list}, "reserved_known": ${reserved_known}, "min_reliability": ${min_reliability}, "scramble": ${grc.source(scramble)},
    "polarity": ${grc.source(polarity)}, "llr": ${llr}}) or self.get_${id}())'
documentation: 'A short polar code whose reserved bits take the least reliable positions, with a congruential
  interleaver. The defaults carry LTE''s 24-bit master information block in 120 bits.


  Codeword bits (n: 8..32768). A power of two.


  Payload (bits) (payload: 1..32768). Reserved bits included.


  Reserved bits (reserved: text; several joined by +). Places in the payload, from 0: ranges and single
  bits, as in 3+14-23, or none. They take the least reliable information positions.


  Error threshold (threshold: 0..1). Only positions whose error probability at the design point is at
  least this are set aside; reserved bits left over go with the others. 0 sets one aside for each, and
  1 none. For ga and bec.


  CRC (crc: text, none, 6, 8, 11, 16, 24a, 24b, 24c, 32, fletcher16). A name, or a generator polynomial
  with its top term, such as 0x1053. It covers the reserved bits too.


  CRC mask (mask: 0..4294967295). XORed on the CRC, to signal antenna ports or an RNTI. Only that mask
  is accepted.


  Placing (placing: index, rank). The bits that are not reserved take their positions by rising index,
  or the best first.


  Bits sent (E) (e: 1..1048576). Fewer than n punctures the codeword, and more repeats it.


  Construction (construction: nr, ga, bec). How positions are ranked: by 5G''s table, by error probability
  under the Gaussian approximation, or by Bhattacharyya parameter and capacity on an erasure channel.


  Design point (design: -40..40). Es/N0 in dB for ga. For bec an erasure probability, by default 0.57.


  Reverse (reverse: 0..1). 1 sends the interleaved word backwards.


  Interleaver seed (seed: 0..4294967295). The first of n terms. Bits are sent in rising order of their
  terms.


  Interleaver multiplier (multiplier: 0..4294967295). The next term is (multiplier x term + increment)
  mod modulus.


  Interleaver increment (increment: 0..4294967295). Added to each product.


  Interleaver modulus (modulus: 1..4294967296). Bits with equal terms keep their order.


  Circular buffer (bits) (buffer: 1..32768). Only so many of the interleaved bits are sent, round and
  round. By default all n.


  List size (list: 1..1024). Candidates tried against the CRC. A longer list corrects more, and lets noise
  through the CRC that many times more often.


  Reserved bits are zero (reserved_known: 0..1). 1 freezes the reserved bits at zero, which corrects more.
  A frame sent with any of them set then fails.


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

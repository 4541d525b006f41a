id: variable_phyfec_sliding_polar
label: Sliding Polar Definition
category: '[PHY FEC]/Code Definitions'
flags: [show_id, python]

parameters:
- id: n
  label: Codeword bits
  dtype: string
  default: '1024'
- id: payload
  label: Bits of A and B
  dtype: string
  default: '496+496'
- id: shared
  label: Shared bits
  dtype: int
  default: '128'
- id: shared_at
  label: Shared bits' place
  dtype: enum
  options: [first, weakest]
  default: 'weakest'
- id: power
  label: Power (dB)
  dtype: string
  default: '0+0'
- id: crc
  label: CRC
  dtype: string
  default: '16'
  hide: ${ 'part' if crc == '16' else 'none' }
- id: construction
  label: Construction
  dtype: enum
  options: [nr, ga, bec]
  default: 'ga'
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
  dtype: enum
  options: [fallback, first]
  default: 'fallback'
  hide: ${ 'part' if help == 'fallback' else 'none' }
  category: Decoder
- id: min_reliability
  label: Least reliability
  dtype: real
  default: '0'
  hide: ${ 'part' if min_reliability == 0 else 'none' }
  category: Decoder

value: >-
  ${ phyfec.SlidingPolar(phyfec.describe("sliding-polar", {"n": n, "payload": payload,
  "shared": shared, "shared_at": shared_at, "power": power, "crc": crc,
  "construction": construction, "design": design, "first_list": first_list,
  "second_list": second_list, "help": help, "min_reliability": min_reliability})) }

templates:
  imports: from gnuradio import phyfec
  var_make: >-
    self.${id} = ${id} = phyfec.SlidingPolar(phyfec.describe("sliding-polar", {"n": ${n},
    "payload": ${payload}, "shared": ${shared}, "shared_at": "${shared_at}", "power": ${power},
    "crc": ${crc}, "construction": "${construction}", "design": ${design},
    "first_list": ${first_list}, "second_list": ${second_list}, "help": "${help}",
    "min_reliability": ${min_reliability}}))

documentation: |-
  Two polar words. The first carries message A and a copy of the start of message B, which helps to decode B from the second. It pays where the first link is the stronger by several dB. Give this block's ID to the Sliding Polar Encoder and Decoder. Other blocks can use ID.a_bits, ID.b_bits, ID.first_bits and ID.second_bits.

  Codeword bits (a power of two), Power and Design point: one entry, or first+second. At 0 dB the symbols are +1 and -1. The design point is as in the Polar Code Definition.

  Shared bits: how many of B's first bits the first word carries too. In the second word they take the first information positions, or the weakest, where knowing them helps far more.

  CRC: one entry, or one each for A, the copy and B. None may go without.

  First word's lists: one entry, or A+copy. Second word's lists: one entry, or one without the copy and one with it.

  Use the copy: as a fallback, after the second word has failed alone; or first, which is quicker but gives a wrong copy a try against the CRC on every word.

file_format: 1

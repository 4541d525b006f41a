# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_nr_ldpc
label: 5G LDPC Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: bg
  label: Base graph
  dtype: enum
  options:
  - '1'
  - '2'
  default: '2'
- id: z
  label: Lifting size
  dtype: int
  default: '64'
- id: iterations
  label: Most iterations
  dtype: int
  default: '20'
  hide: ${ 'part' if iterations == 20 else 'none' }
  category: Decoder
value: '${ phyfec.define("nr-ldpc", {"bg": bg, "z": z, "iterations": iterations}) }'
asserts:
- ${ 2 <= z <= 384 }
- ${ 1 <= iterations <= 10000 }
templates:
  imports: from gnuradio import phyfec
  var_make: 'self.${id} = ${id} = phyfec.define("nr-ldpc", {"bg": "${bg}", "z": ${z}, "iterations": ${iterations}})'
documentation: 'The LDPC code of TS 38.212 5.3.2 alone, without CRC or rate matching. The first 2 z payload
  bits are not sent. The verdict rests on the parity checks.


  Base graph (bg: 1, 2). Graph 1 takes 22 z bits to 66 z, and graph 2 takes 10 z to 50 z.


  Lifting size (z: 2..384). One of the 51 sizes: 2, 3, 5, 7, 9, 11, 13 or 15 times a power of two.


  Most iterations (iterations: 1..10000). The decoder stops sooner when it has found a codeword.


  Give this block''s ID to an encoder, a decoder or a burst block. Other blocks can use ID.payload_bits
  and ID.coded_bits. In a field that takes text, write a numeric variable as str(name).'
file_format: 1

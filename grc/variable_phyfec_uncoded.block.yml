# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_uncoded
label: Uncoded Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: payload
  label: Payload bits
  dtype: int
  default: '1000'
value: '${ phyfec.define("uncoded", {"payload": payload}) }'
asserts:
- ${ 1 <= payload <= 16777216 }
templates:
  imports: from gnuradio import phyfec
  var_make: 'self.${id} = ${id} = phyfec.define("uncoded", {"payload": ${payload}})'
documentation: 'Sends the payload as it is and decides each bit by its sign, for comparison.


  Payload bits (payload: 1..16777216). Bits in a frame.


  Give this block''s ID to an encoder, a decoder or a burst block. Other blocks can use ID.payload_bits
  and ID.coded_bits. In a field that takes text, write a numeric variable as str(name).'
file_format: 1

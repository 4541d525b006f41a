# Written by scripts/generate from the table of keys in lib/core/code; edit that.
id: variable_phyfec_wifi_ldpc
label: Wi-Fi LDPC Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: n
  label: Codeword length (bits)
  dtype: enum
  options:
  - '648'
  - '1296'
  - '1944'
  default: '648'
- id: rate
  label: Code rate
  dtype: enum
  options:
  - 1/2
  - 2/3
  - 3/4
  - 5/6
  default: 1/2
- id: iterations
  label: Most iterations
  dtype: int
  default: '50'
  hide: ${ 'part' if iterations == 50 else 'none' }
  category: Decoder
value: '${ phyfec.define("wifi-ldpc", {"n": n, "rate": rate, "iterations": iterations}) }'
asserts:
- ${ 1 <= iterations <= 10000 }
templates:
  imports: from gnuradio import phyfec
  var_make: 'self.${id} = ${id} = phyfec.define("wifi-ldpc", {"n": "${n}", "rate": "${rate}", "iterations":
    ${iterations}})'
documentation: 'The twelve LDPC codes of IEEE 802.11n, with the systematic part first.


  Codeword length (bits) (n: 648, 1296, 1944). Longer words correct more.


  Code rate (rate: 1/2, 2/3, 3/4, 5/6). The share of the codeword that is information.


  Most iterations (iterations: 1..10000). The decoder stops sooner when it has found a codeword.


  Give this block''s ID to an encoder, a decoder or a burst block. Other blocks can use ID.payload_bits
  and ID.coded_bits. In a field that takes text, write a numeric variable as str(name).'
file_format: 1

id: phyfec_fec_decoder
label: gr-fec Decoder Object
category: '[PHY FEC]/gr-fec'
flags: [show_id, python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: '"wifi-ldpc:n=1296,rate=1/2"'
- id: copies
  label: Parallel copies
  dtype: int
  default: '1'
  hide: ${ 'part' if copies == 1 else 'none' }

value: ${ phyfec.fec_decoder(code) }

asserts:
- ${ 1 <= copies <= 64 }

templates:
  imports: from gnuradio import phyfec
  var_make: |-
    % if str(copies) == '1':
    self.${id} = ${id} = phyfec.fec_decoder(${code})
    % else:
    self.${id} = ${id} = list(map(phyfec.fec_decoder, [${code}] * (${copies})))
    % endif

documentation: |-
  Puts a code into gr-fec's blocks: give this block's ID to one FEC Decoder, FEC Extended Decoder, FEC Tagged Decoder or FEC Async Decoder. Soft values are floats, positive for 1 and at any scale. gr-fec cannot carry a verdict, so a rejected frame comes out as a best guess with no mark: use this module's own Decoder where that matters.

  Code: the ID of a code definition, or a description in quotes.

  Parallel copies: above 1, a list of objects for the threads of FEC Extended Decoder. Capillary threading needs a power of two.

  A packet must be a whole number of frames, and smaller than the block's MTU. Packed PDUs also need a whole number of bytes, before and after coding.

file_format: 1

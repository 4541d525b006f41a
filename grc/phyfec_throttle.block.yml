id: phyfec_throttle
label: Throttle (any 3.10)
category: '[PHY FEC]/Stages'
flags: [python, throttle]

parameters:
- id: type
  label: Type
  dtype: enum
  default: byte
  options: [byte, float, complex]
  option_attributes:
    size: [gr.sizeof_char, gr.sizeof_float, gr.sizeof_gr_complex]
  hide: part
- id: samples_per_second
  label: Items a second
  dtype: real
  default: 1e6

inputs:
- {domain: stream, dtype: '${ type }'}

outputs:
- {domain: stream, dtype: '${ type }'}

asserts:
- ${ samples_per_second > 0 }

templates:
  imports: from gnuradio import blocks
  make: blocks.throttle(${type.size}, ${samples_per_second}, True)
  callbacks:
  - set_sample_rate(${samples_per_second})

documentation: |-
  GNU Radio's own throttle, which keeps a simulation from taking a whole core. Leave it out where a radio sets the pace.

  Early releases of GNU Radio 3.10 have only the Throttle block that later ones call deprecated. A flowgraph with this one opens without a warning in both.

file_format: 1

id: phyfec_frame_marker
label: Frame Marker
category: '[PHY FEC]/Link'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: '"wifi-ldpc:n=648,rate=1/2"'
- id: sync_word
  label: Sync word
  dtype: string
  default: '0x1ACFFC1D'
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'coded_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('frame_marker', code, sync_word) }
  default: bits a frame

inputs:
- {domain: stream, dtype: byte}
- {domain: message, id: code, optional: true}

outputs:
- {domain: stream, dtype: byte}

templates:
  imports: from gnuradio import phyfec
  make: phyfec.frame_marker(${code}, ${sync_word})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})

documentation: |-
  Puts a sync word before each frame of an Encoder, so that a Frame Synchroniser can find it after any modem.

  Sync word: 8 to 256 bits, in hexadecimal with 0x or as 0s and 1s. The default is that of CCSDS. Below an Es/N0 of about -3 dB, take a longer one.

file_format: 1

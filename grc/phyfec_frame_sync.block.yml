id: phyfec_frame_sync
label: Frame Synchroniser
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
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('frame_sync', code, sync_word) }
  default: bits a frame

inputs:
- {domain: stream, dtype: float}
- {domain: message, id: code, optional: true}

outputs:
- {domain: stream, dtype: float}

templates:
  imports: from gnuradio import phyfec
  make: phyfec.frame_sync(${code}, ${sync_word})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})

documentation: |-
  Finds a Frame Marker's frames in soft values at any scale, and gives them to a Decoder without the word. The stream may start anywhere, slip and have gaps. A turned sign, or a QPSK carrier that locked a quarter turn off, is put right.

  Sync word: 8 to 256 bits, in hexadecimal with 0x or as 0s and 1s. The default is that of CCSDS. Below an Es/N0 of about -3 dB, take a longer one.

file_format: 1

id: phyfec_burst_transmitter
label: Burst Transmitter
category: '[PHY FEC]/Link'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: '"wifi-ldpc:n=1944,rate=1/2"'
- id: modulation
  label: Modulation
  dtype: string
  default: qpsk
  options: [bpsk, qpsk, 16qam, 64qam, 256qam]
  option_labels: [BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM]
- id: samples_per_symbol
  label: Samples a symbol
  dtype: int
  default: '2'
- id: padding
  label: Padding (samples)
  dtype: int
  default: '200'
  hide: part
- id: burst_format
  label: Format
  dtype: enum
  options: ['2', '1']
  option_labels: ['2: strong header', '1: short, as release 1.0']
  hide: part
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'payload_bits', 'coded_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('burst_transmitter', code) }
  default: bits

inputs:
- {domain: message, id: in}
- {domain: message, id: code, optional: true}
- {domain: message, id: modulation, optional: true}

outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ modulation in ('bpsk', 'qpsk', '16qam', '64qam', '256qam') }
- ${ 2 <= samples_per_symbol <= 8 }
- ${ padding >= 0 }

templates:
  imports: from gnuradio import phyfec
  make: phyfec.burst_transmitter(${code}, ${modulation}, ${samples_per_symbol}, ${padding}, ${burst_format})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})
  - phyfec.grc.live(self.${id}.set_modulation, ${modulation})

documentation: |-
  Sends each PDU of 0 to 65535 bytes as one burst, ready for a USRP Sink: preamble, header, coded data with pilots, and pulse shaping, at an RMS amplitude of 0.25. There are no samples between bursts. A PDU of the wrong type or size is dropped, counted and logged.

  Code: the ID of a code definition, or a description in quotes. A PDU takes as many blocks of it as it needs.

  Code and modulation can change while running, by a variable or by a string on their ports, and do so at the next burst.

  Samples a symbol: the same as at the receiver. The signal is 1.3 times the symbol rate wide.

  Padding: silence at each end of a burst, in which a radio switches on and its filters empty.

  Each burst is tagged "tx_sob", "tx_eob" and "packet_len". Metadata such as "tx_time" becomes a tag too. Leave a USRP Sink's "TSB tag name" empty: with one, it keeps a timed burst's time for the untimed bursts after it.

  HARQ: connect a HARQ Transmitter's "out" or a HARQ Receiver's "feedback" to "in". Those PDUs are sent with their own coding and constellation.

file_format: 1

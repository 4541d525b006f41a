id: phyfec_burst_receiver
label: Burst Receiver
category: '[PHY FEC]/Link'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: '"wifi-ldpc:n=1944,rate=1/2"'
- id: samples_per_symbol
  label: Samples a symbol
  dtype: int
  default: '2'
- id: sample_rate
  label: Sample rate (Hz)
  dtype: real
  default: '1e6'
- id: sizes
  label: ${ __import__('gnuradio.phyfec').phyfec.grc.sizes(code, 'coded_bits', 'payload_bits') }
  dtype: ${ __import__('gnuradio.phyfec').phyfec.grc.check('burst_receiver', code) }
  default: bits

inputs:
- {domain: stream, dtype: complex}
- {domain: message, id: code, optional: true}

outputs:
- {domain: message, id: accepted, optional: true}
- {domain: message, id: rejected, optional: true}
- {domain: message, id: symbols, optional: true}
- {domain: message, id: soft, optional: true}
- {domain: message, id: feedback, optional: true}

asserts:
- ${ 2 <= samples_per_symbol <= 8 }
- ${ sample_rate > 0 }

templates:
  imports: from gnuradio import phyfec
  make: phyfec.burst_receiver(${code}, ${samples_per_symbol}, ${sample_rate})
  callbacks:
  - phyfec.grc.live(self.${id}.set_code, ${code})
  - phyfec.grc.live(self.${id}.set_sample_rate, ${sample_rate})

documentation: |-
  Finds and decodes the Burst Transmitter's bursts, straight from a USRP Source. It recovers timing, gain and carrier, follows echoes and fading, and removes DC, tones and IQ imbalance. Put no AGC or DC blocker before it. When nothing arrives, it logs why.

  A message leaves by "accepted" only if it passes a 32-bit CRC; otherwise its best guess leaves by "rejected". The metadata includes "verdict", "snr_db", "frequency_offset" (Hz) and, from a radio, "rx_time". "symbols" feeds a QT GUI Constellation Sink of type Complex Message.

  HARQ: "soft" goes to a HARQ Receiver, and "feedback" to a HARQ Transmitter.

  Code: the ID of a code definition, or a description in quotes. A new value, or a string on the "code" port, adds a code: each burst says which it uses, and its modulation.

  Samples a symbol: the same as at the transmitter.

  Sample rate: scales "frequency_offset" and "rx_time". A radio's "rx_rate" tag overrides it.

  The metadata also has "offset" (the input item), "sequence", "modulation", "code", "block_verdicts" and "iq_swapped". A burst without bytes has the verdict "header_failed" or "unknown_code".

file_format: 1

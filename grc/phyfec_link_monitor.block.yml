id: phyfec_link_monitor
label: Link Monitor
category: '[PHY FEC]/Link'
flags: [python]

parameters:
- id: source
  label: Input
  dtype: enum
  options: [bytes, bits, stream]
  option_labels: [PDUs of bytes, PDUs of bits, Decoder's stream]
- id: interval
  label: Interval (s)
  dtype: real
  default: '1'
- id: window
  label: Window (s)
  dtype: real
  default: '3'
- id: log
  label: Log reports
  dtype: enum
  options: ['True', 'False']
  option_labels: ['Yes', 'No']

inputs:
- {domain: stream, dtype: byte, hide: "${ source != 'stream' }"}
- {domain: message, id: in, hide: "${ source == 'stream' }"}
- {domain: message, id: reset, optional: true}

outputs:
- {domain: message, id: report, optional: true}
- {domain: message, id: error_rate, optional: true}
- {domain: message, id: goodput, optional: true}

asserts:
- ${ 0.01 <= interval <= 86400 }
- ${ 0 <= window <= 86400 }

templates:
  imports: from gnuradio import phyfec
  make: phyfec.link_monitor(${interval}, log=${log}, packed=${ str(source) != 'bits' }, window=${window})

documentation: |-
  Counts frames by verdict, and works out the error rate and the goodput. Connect both "accepted" and "rejected" of a Burst Receiver or PDU Decoder, or the output of a Decoder. Bursts that show only as a gap in the sequence numbers count as "lost".

  Interval: the time between reports, and over which the goodput is measured.

  "report" gives a dictionary of everything. "error_rate" and "goodput" (bit/s) give a named number for the last interval, which QT GUI message widgets take. For a QT GUI Label, point a Function Probe at this block's "summary".

  Window: the logged error rate is that of so many seconds. Any message on "reset" clears the counts.

  The report has "frames", "verdicts", "error_rate", "recent_error_rate", "goodput" and "snr_db".

file_format: 1

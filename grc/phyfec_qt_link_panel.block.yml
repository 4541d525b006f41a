id: phyfec_qt_link_panel
label: QT GUI Link Panel
category: '[PHY FEC]/Instruments'
flags: [python]

parameters:
- id: title
  label: Title
  dtype: string
  default: Link
- id: source
  label: Input
  dtype: enum
  options: [stream, packed, bytes, bits, feedback]
  option_labels: [Decoder's stream, Decoder's packed stream, PDUs of bytes, PDUs of bits, HARQ feedback]
- id: window
  label: Window (s)
  dtype: real
  default: '3'
  hide: part
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

inputs:
- {domain: stream, dtype: byte, hide: "${ source not in ('stream', 'packed') }"}
- {domain: message, id: in, hide: "${ source in ('stream', 'packed') }"}

templates:
  imports: from gnuradio.phyfec import qt as phyfec_qt
  make: |-
    phyfec_qt.link_panel(${title}, "${source}", ${window}, self)
    ${gui_hint() % f"self.{id}.widget"}

documentation: |-
  Shows frames by verdict, and over a recent window the share rejected, the iterations and the goodput. For iterations, set the Decoder's Tags to 'Verdict and figures'.

  With PDUs, connect both the accepted and the rejected port.

file_format: 1

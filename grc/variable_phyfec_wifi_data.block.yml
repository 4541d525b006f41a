# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_wifi_data
label: Wi-Fi Packet Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: length
  label: Length (bytes)
  dtype: real
  default: '100'
- id: mbps
  label: 802.11a/g rate (Mbit/s)
  dtype: string
  options:
  - auto
  - '6'
  - '9'
  - '12'
  - '18'
  - '24'
  - '36'
  - '48'
  - '54'
  default: auto
  hide: ${ 'part' if mbps == 'auto' else 'none' }
- id: mcs
  label: 802.11n MCS
  dtype: string
  options:
  - auto
  - '0'
  - '1'
  - '2'
  - '3'
  - '4'
  - '5'
  - '6'
  - '7'
  default: auto
  hide: ${ 'part' if mcs == 'auto' else 'none' }
- id: coding
  label: Coding
  dtype: string
  options:
  - bcc
  - ldpc
  default: bcc
  hide: ${ 'part' if coding == 'bcc' else 'none' }
- id: seed
  label: Scrambler seed
  dtype: real
  default: '93'
  hide: ${ 'part' if seed == 93 else 'none' }
- id: fcs
  label: Frame check sequence
  dtype: string
  options:
  - '0'
  - '1'
  default: '1'
  hide: ${ 'part' if fcs == '1' else 'none' }
- id: guard
  label: Guard (LDPC)
  dtype: string
  options:
  - none
  - shorten
  default: none
  hide: ${ 'part' if guard == 'none' else 'none' }
- id: iterations
  label: Most iterations
  dtype: real
  default: '50'
  hide: ${ 'part' if iterations == 50 else 'none' }
  category: Decoder
- id: margin
  label: Margin test
  dtype: string
  default: 'off'
  hide: ${ 'part' if margin == 'off' else 'none' }
  category: Decoder
- id: scramble
  label: Scrambling (c_init)
  dtype: string
  default: 'off'
  hide: ${ 'part' if scramble == 'off' else 'none' }
- id: polarity
  label: Polarity
  dtype: string
  default: known
  hide: ${ 'part' if polarity == 'known' else 'none' }
  category: Decoder
- id: llr
  label: LLR of a value of 1
  dtype: raw
  default: None
  hide: ${ 'part' if repr(llr) == 'None' else 'none' }
  category: Decoder
value: '${ phyfec.define("wifi-data", {"length": length, "mbps": str(phyfec.grc.value(mbps, globals())).replace("auto",
  ""), "mcs": str(phyfec.grc.value(mcs, globals())).replace("auto", ""), "coding": phyfec.grc.value(coding,
  globals()), "seed": seed, "fcs": phyfec.grc.value(fcs, globals()), "guard": phyfec.grc.value(guard,
  globals()), "iterations": iterations, "margin": phyfec.grc.value(margin, globals()), "scramble": phyfec.grc.value(scramble,
  globals()), "polarity": phyfec.grc.value(polarity, globals()), "llr": llr}) }'
templates:
  imports: from gnuradio import phyfec
  var_make: '<% from gnuradio.phyfec import grc %>self.${id} = ${id} = phyfec.define("wifi-data", {"length":
    ${length}, "mbps": str(${grc.source(mbps)}).replace("auto", ""), "mcs": str(${grc.source(mcs)}).replace("auto",
    ""), "coding": ${grc.source(coding)}, "seed": ${seed}, "fcs": ${grc.source(fcs)}, "guard": ${grc.source(guard)},
    "iterations": ${iterations}, "margin": ${grc.source(margin)}, "scramble": ${grc.source(scramble)},
    "polarity": ${grc.source(polarity)}, "llr": ${llr}})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>self.set_${id}(phyfec.grc.live(phyfec.define, "wifi-data", {"length":
    ${length}, "mbps": str(${grc.source(mbps)}).replace("auto", ""), "mcs": str(${grc.source(mcs)}).replace("auto",
    ""), "coding": ${grc.source(coding)}, "seed": ${seed}, "fcs": ${grc.source(fcs)}, "guard": ${grc.source(guard)},
    "iterations": ${iterations}, "margin": ${grc.source(margin)}, "scramble": ${grc.source(scramble)},
    "polarity": ${grc.source(polarity)}, "llr": ${llr}}) or self.get_${id}())'
documentation: 'The data field of an 802.11a/g or 802.11n packet, from its bytes to the bits of its OFDM
  symbols.


  Length (bytes) (length: 1..65535). Of the PSDU, with its frame check sequence; at most 4095 in 802.11a/g.
  Each byte''s lowest bit comes first.


  802.11a/g rate (Mbit/s) (mbps: 6, 9, 12, 18, 24, 36, 48, 54). Give this or mcs.


  802.11n MCS (mcs: 0, 1, 2, 3, 4, 5, 6, 7). At 20 MHz with one stream. With neither this nor mbps, it
  is 0.


  Coding (coding: bcc, ldpc). The convolutional code, or 802.11n''s LDPC, whose words each get a segment
  verdict.


  Scrambler seed (seed: 1..127). The receiver reads it from the packet.


  Frame check sequence (fcs: 0, 1). With 1 the encoder adds the last four bytes, and the verdict rests
  on them.


  Guard (LDPC) (guard: none, shorten). shorten puts each word''s shortened bits on its guard positions.
  Not in the standard: set it at both ends.


  Most iterations (iterations: 1..10000). The decoder stops sooner when it has found a codeword.


  Margin test (margin: 0..1e+06, off, on). A frame is ambiguous if it beats another codeword by no more
  than this LLR. It costs no bits; on is 3. A matrix of your own needs its design file for the full effect.


  Scrambling (c_init) (scramble: 0..2147483647, off, on). XORs each frame with the Gold sequence of LTE
  and 5G; on is 1. The code''s checks then see a stuck input or a slip. Set it at both ends.


  Polarity (polarity: known, any). any decodes a frame with either sign and reports it as inverted, at
  up to twice the time and the false alarms.


  LLR of a value of 1 (llr: 1e-06..1e+06). 1 if the soft values are true LLRs. Leave out for any scale,
  which is then found for each frame.


  Give this block''s ID to an encoder, a decoder or a burst block. Other blocks can use ID.payload_bits
  and ID.coded_bits. Any field takes a variable, and follows it while the flowgraph runs.'
file_format: 1

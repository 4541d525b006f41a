# Written by scripts/generate from the tables of keys in lib/core; edit those.
id: variable_phyfec_lte_dci
label: LTE Downlink Control Definition
category: '[PHY FEC]/Code Definitions'
flags:
- show_id
- python
parameters:
- id: payload
  label: Payload (bits)
  dtype: real
  default: '27'
- id: e
  label: Bits sent (E)
  dtype: real
  default: '288'
- id: rnti
  label: RNTI
  dtype: string
  default: '0xffff'
- id: list
  label: List size
  dtype: real
  default: '1'
  hide: ${ 'part' if list == 1 else 'none' }
  category: Decoder
- id: search
  label: Search
  dtype: string
  options:
  - exact
  - siso
  default: exact
  hide: ${ 'part' if search == 'exact' else 'none' }
  category: Decoder
- id: starts
  label: Starts (siso)
  dtype: real
  default: '1'
  hide: ${ 'part' if starts == 1 else 'none' }
  category: Decoder
- id: select
  label: Select
  dtype: string
  options:
  - crc
  - best
  default: crc
  hide: ${ 'part' if select == 'crc' else 'none' }
  category: Decoder
- id: min_reliability
  label: Least reliability
  dtype: real
  default: '0'
  hide: ${ 'part' if min_reliability == 0 else 'none' }
  category: Decoder
- id: siso
  label: Soft output (siso)
  dtype: string
  options:
  - max-log-map
  - log-map
  - sova
  default: max-log-map
  hide: ${ 'part' if siso == 'max-log-map' else 'none' }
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
value: '${ phyfec.define("lte-dci", {"payload": payload, "e": e, "rnti": phyfec.grc.value(rnti, globals()),
  "list": list, "search": phyfec.grc.value(search, globals()), "starts": starts, "select": phyfec.grc.value(select,
  globals()), "min_reliability": min_reliability, "siso": phyfec.grc.value(siso, globals()), "scramble":
  phyfec.grc.value(scramble, globals()), "polarity": phyfec.grc.value(polarity, globals()), "llr": llr})
  }'
templates:
  imports: from gnuradio import phyfec
  var_make: '<% from gnuradio.phyfec import grc %>self.${id} = ${id} = phyfec.define("lte-dci", {"payload":
    ${payload}, "e": ${e}, "rnti": ${grc.source(rnti)}, "list": ${list}, "search": ${grc.source(search)},
    "starts": ${starts}, "select": ${grc.source(select)}, "min_reliability": ${min_reliability}, "siso":
    ${grc.source(siso)}, "scramble": ${grc.source(scramble)}, "polarity": ${grc.source(polarity)}, "llr":
    ${llr}})'
  callbacks:
  - '<% from gnuradio.phyfec import grc %>self.set_${id}(phyfec.grc.live(phyfec.define, "lte-dci", {"payload":
    ${payload}, "e": ${e}, "rnti": ${grc.source(rnti)}, "list": ${list}, "search": ${grc.source(search)},
    "starts": ${starts}, "select": ${grc.source(select)}, "min_reliability": ${min_reliability}, "siso":
    ${grc.source(siso)}, "scramble": ${grc.source(scramble)}, "polarity": ${grc.source(polarity)}, "llr":
    ${llr}}) or self.get_${id}())'
documentation: 'TS 36.212 5.3.3.2 to 5.3.3.4: downlink control information, before scrambling.


  Payload (bits) (payload: 1..131072). The size of the DCI format, without its 16-bit CRC.


  Bits sent (E) (e: 1..1048576). 72 times the aggregation level on the PDCCH.


  RNTI (rnti: 0..65535, any). Masks the CRC. With any, the decoder reports the mask on the most likely
  word and has nothing left to check with, so noise too is unchecked; the encoder uses 0.


  List size (list: 1..1024). Candidates tried against the CRC. A longer list corrects more, and lets noise
  through the CRC that many times more often.


  Search (search: exact, siso). exact finds the most likely words over all start states. siso starts where
  a soft-output decoder is surest of the state, and takes that state on trust.


  Starts (siso) (starts: 1..256). How many of the surest steps search=siso starts from. Their paths share
  one list.


  Select (select: crc, best). crc takes the best path of the list that passes the CRC; best checks only
  the best.


  Least reliability (min_reliability: 0..1). A frame that passes but fits the signal less well than this
  is ambiguous. 1 is perfect agreement.


  Soft output (siso) (siso: max-log-map, log-map, sova). How search=siso, which this implies, and ConvSiso
  find each bit''s reliability.


  Scrambling (c_init) (scramble: 0..2147483647, off, on). XORs each frame with the Gold sequence of LTE
  and 5G; on is 1. The code''s checks then see a stuck input or a slip. Set it at both ends.


  Polarity (polarity: known, any). any decodes a frame with either sign and reports it as inverted, at
  up to twice the time and the false alarms.


  LLR of a value of 1 (llr: 1e-06..1e+06). 1 if the soft values are true LLRs. Leave out for any scale,
  which is then found for each frame.


  Give this block''s ID to an encoder, a decoder or a burst block. Other blocks can use ID.payload_bits
  and ID.coded_bits. Any field takes a variable, and follows it while the flowgraph runs.'
file_format: 1

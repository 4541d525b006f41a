# Block and parameter ids that saved flowgraphs may hold.
phyfec_burst_receiver: [code, samples_per_symbol, sample_rate]
phyfec_burst_transmitter: [code, modulation, samples_per_symbol, padding]
phyfec_decoder: [code, type, frame_tag, threads, details, tag_accepted, follow_tags]
phyfec_encoder: [code, frame_tag]
phyfec_false_detection_checker: [code, codewords, frame_tag]
phyfec_fec_decoder: [code, copies]
phyfec_fec_encoder: [code, copies]
phyfec_guard_inserter: [code, frame_tag]
phyfec_harq_receiver: [code, processes, packed]
phyfec_harq_transmitter: [code, processes, max_transmissions, rv_sequence, timeout, keep_g, packed]
phyfec_link_monitor: [source, interval, log]
phyfec_mapper: [modulation, frame_tag]
phyfec_pdu_decoder: [code, packed, threads]
phyfec_pdu_encoder: [code, packed]
phyfec_rate_dematcher: [kind, lte_conv_k, lte_conv_e, nr_polar_k, nr_polar_e, nr_polar_link,
  congruential_n, congruential_e, congruential_reverse, congruential_seed, congruential_multiplier,
  congruential_increment, congruential_modulus, nr_ldpc_tbs, nr_ldpc_rate, nr_ldpc_g, nr_ldpc_qm,
  nr_ldpc_layers, nr_ldpc_rv, nr_ldpc_tbs_lbrm, nr_ldpc_cbgs, nr_ldpc_cbgti, nr_ldpc_soft_buffer,
  frame_tag]
phyfec_rate_matcher: [kind, lte_conv_k, lte_conv_e, nr_polar_k, nr_polar_e, nr_polar_link,
  congruential_n, congruential_e, congruential_reverse, congruential_seed, congruential_multiplier,
  congruential_increment, congruential_modulus, nr_ldpc_tbs, nr_ldpc_rate, nr_ldpc_g, nr_ldpc_qm,
  nr_ldpc_layers, nr_ldpc_rv, nr_ldpc_tbs_lbrm, nr_ldpc_cbgs, nr_ldpc_cbgti, nr_ldpc_soft_buffer,
  frame_tag]
phyfec_sliding_decoder: [code, packed, wait]
phyfec_sliding_encoder: [code, words, packed]
phyfec_soft_demapper: [modulation, source, noise_variance, variance_tag, window, frame_tag]
variable_phyfec_ldpc: [file, order, guard, guard_bits, guard_at, payload, words, iterations, margin,
  ids, max_lost]
variable_phyfec_lte_bch: [ports, list, search, starts, select, min_reliability]
variable_phyfec_lte_dci: [payload, e, rnti, list, search, starts, select, min_reliability]
variable_phyfec_nr_bch: [cell, lmax, list, min_reliability]
variable_phyfec_nr_dci: [payload, e, rnti, list, min_reliability]
variable_phyfec_nr_ldpc: [bg, z, iterations]
variable_phyfec_nr_sch: [tbs, rate, g, qm, layers, rv, tbs_lbrm, cbgs, cbgti, soft_buffer,
  iterations, min_reliability, threads]
variable_phyfec_nr_uci: [payload, e, list, min_reliability]
variable_phyfec_polar: [n, payload, crc, construction, design, crc_at, kernel, list, full_list,
  stop_at_failure, threads, min_reliability]
variable_phyfec_polar_broadcast: [n, payload, reserved, threshold, crc, e, construction, design,
  reverse, seed, multiplier, increment, modulus, list, reserved_known, min_reliability]
variable_phyfec_sliding_polar: [n, payload, shared, shared_at, power, crc, construction, design,
  first_list, second_list, help, min_reliability]
variable_phyfec_tbcc: [payload, polys, crc, list, search, starts, select, min_reliability]
variable_phyfec_uncoded: [payload]
variable_phyfec_wifi_ldpc: [n, rate, guard, guard_bits, guard_at, payload, words, iterations,
  margin, ids, max_lost]

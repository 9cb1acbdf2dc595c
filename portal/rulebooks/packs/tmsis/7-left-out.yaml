left_out:
  - why: >-
      They need values that the state assigns when it builds its extract: type of service, program,
      hospital type, payment level, covered days, HCBS codes, and a drug's brand and rebate status.
    ids:
      [ALL-12-001-1, ALL-2-001-1, ALL-34-001-1, ALL-34-002-2, MCR-5-014-1, MCR-5-015-2, MCR-5-016-3,
       MCR-5-017-4, MCR-5-018-5, MCR-5-019-6, MCR-5-020-7, MCR-5-021-8, MIS-79-034-34,
       MIS-79-041-41, MIS-79-060-60, MIS-81-034-34, MIS-83-024-24, MIS-83-032-32, MIS-85-019-19,
       MIS-86-003-3, MIS-86-018-18, RULE-7737, RULE-7738, RULE-7739, RULE-7740]
  - why: >-
      They need eligibility details that member lists do not carry: restricted benefits, dual
      status, waivers and state plan options.
    ids:
      [ALL-13-001-1, ALL-13-002-2, ALL-13-003-5, ALL-14-001-1, ALL-14-002-2, ALL-14-003-3,
       ALL-14-004-4, ALL-14-005-5, ALL-14-006-6, ALL-14-007-7, ALL-14-008-8, ALL-2-002-2,
       ALL-2-003-3, ALL-2-004-4, ALL-2-005-5, ALL-2-006-6, ALL-2-009-9, ALL-2-010-10, ALL-2-011-11,
       EL-10-004-5]
  - why: >-
      They are about separate CHIP claims alone. Planwatch does not tell CHIP from Medicaid, so the
      Medicaid check counts both.
    ids:
      [ALL-35-002-2, ALL-35-004-4, EXP-31-001-1, EXP-32-001-1, EXP-35-001-1, EXP-36-001-1,
       EXP-39-001_1-2, EXP-40-001-1, EXP-42-001-1, MCR-14-001-24, MCR-14-004-21, MCR-14-024-2,
       MCR-19-001-8, MCR-19-006-4, MCR-19-007-3, MCR-3-001-18, MCR-3-003-9, MCR-3-004-16,
       MCR-3-005-10, MCR-3-006-11, MCR-57-001-1, MCR-7-001-20, MCR-7-003-17, MCR-7-004-18]
  - why: >-
      They are about the state's own records of its plans and their types, or have a meaning only
      for the whole state.
    ids:
      [EL-10-001-1, EL-10-002-4, MCR-54-010-10, MCR-54-011-11, RULE-2382, RULE-2578, RULE-2598,
       RULE-2614, RULE-2636, RULE-2659, RULE-2680, RULE-2701, RULE-7198, RULE-7199, RULE-7200,
       RULE-7201]
  - why: >-
      They need what an encounter does not carry or Planwatch does not keep: the admitting provider,
      or a flag beside a code.
    ids:
      [MCR-10-022-17, MIS-79-002-2, MIS-79-003-3, RULE-9226]
  - why: They need the state's capitation payments or other financial transactions.
    ids:
      [MCR-13-006_1-18, MCR-53-002-2, MCR-54-001-1, MCR-54-003-3, MCR-54-004-4, MCR-54-012-12,
       MCR-55-001-1, MCR-55-002-2, MCR-55-003-3, MCR-65-001-1, MCR-65-002-2, MCR-65-003-3,
       MCR-65-004-4, MCR-65-005-5, MCR-65-006-6, MCR-65-007-7, MCR-65-008-8, MCR-65-009-9,
       MCR-65-010-10, MCR-65-011-11, MCR-65-012-12, MCR-9-006_1-18, RULE-8752, RULE-8753, RULE-8754,
       RULE-8755, RULE-8756, RULE-8757, RULE-8758, RULE-8759, RULE-8760, RULE-8761, RULE-8762,
       RULE-8763, RULE-8764, RULE-8765, RULE-8766]
  - why: >-
      It could never fail here, because Planwatch knows a long-term care claim by its type of bill.
    ids:
      [MIS-81-047-47]
  - why: >-
      They could never fail here, because Planwatch calls a claim a crossover whenever Medicare is
      among its payers.
    ids:
      [RULE-7662, RULE-7663, RULE-7664, RULE-7665]

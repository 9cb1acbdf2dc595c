# Notes on codes that do not exist, and on claims that are unlikely to be true.
edits:
  impossible_code: &plausibility_note
    severity: informational
    source: 42 CFR 438.242(d)
    assumption: >-
      The contract has no such edit. The state must check encounters for accuracy, so it is a note.
  code_not_valid: *plausibility_note
  birth_date_mismatch: *plausibility_note
  service_before_birth: *plausibility_note
  payment_over_charge: *plausibility_note
  payment_before_service: *plausibility_note
  payment_in_future: *plausibility_note
  stay_dates_conflict: *plausibility_note
  wrong_icd_version: *plausibility_note
  diagnosis_age_conflict: *plausibility_note
  quantity_too_high: *plausibility_note

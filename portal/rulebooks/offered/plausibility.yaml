note_implausible_claims:
  title: &title Add a note to claims with invalid codes, or with dates and amounts that are unlikely
  why: &why >-
    The state must check encounters for accuracy (42 CFR 438.242(d)). These claims are still
    accepted, and the plan is told what looks wrong. Stored claims are not judged again.
  rules:
    - {place: [edits]}
  setting: impossible_code
  taken: &note
    severity: informational
    source: 42 CFR 438.242(d)
    assumption: >-
      The contract has no such edit. The state must check encounters for accuracy, so it is a note.
  adds:
    - {place: [edits, code_not_valid], value: *note}
    - {place: [edits, birth_date_mismatch], value: *note}
    - {place: [edits, service_before_birth], value: *note}
    - {place: [edits, payment_over_charge], value: *note}
    - {place: [edits, payment_before_service], value: *note}
    - {place: [edits, payment_in_future], value: *note}
    - {place: [edits, stay_dates_conflict], value: *note}
    - {place: [edits, wrong_icd_version], value: *note}
    - {place: [edits, diagnosis_age_conflict], value: *note}
    - {place: [edits, quantity_too_high], value: *note}
# The same, for a rulebook that names no edit at all.
note_implausible_claims_as_first_edits:
  title: *title
  why: *why
  rules:
    - {place: []}
  setting: edits
  taken:
    impossible_code: *note
    code_not_valid: *note
    birth_date_mismatch: *note
    service_before_birth: *note
    payment_over_charge: *note
    payment_before_service: *note
    payment_in_future: *note
    stay_dates_conflict: *note
    wrong_icd_version: *note
    diagnosis_age_conflict: *note
    quantity_too_high: *note

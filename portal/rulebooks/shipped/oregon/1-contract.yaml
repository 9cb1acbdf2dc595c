format: 1
key: oregon
state: Oregon
agency: Oregon Division of Medical Assistance Programs
contract: Exhibit D, Encounter Data Minimum Data Set Requirements and Corrective Action
include: [tmsis]

calendar:
  time_zone: America/Los_Angeles
  holidays: OR
  holiday_changes:
    source: ORS 187.010
    assumption: >-
      The Friday after Thanksgiving is paid leave under personnel policy and not a legal
      holiday, so it counts as a business day.
    first_year: {Juneteenth National Independence Day: 2022}

corrective_action:
  source: Exhibit D, VI.A.3 to 5
  wait_for_deadlines: true
  check_dates: true

intake:
  failure: pended
  unread_end_date: refuse
  source: Exhibit D, I.B.3
  certification:
    source: 42 CFR 438.606
    assumption: >-
      The contract has no certification form. Federal rules require one with every submission of
      encounter data, and the statement follows what they ask a certifier to attest.
    statement: >-
      I am the plan's chief executive or chief financial officer, or I report directly to one of
      them and have authority to sign for them. To my best information, knowledge and belief, the
      data in this file is accurate, complete and truthful.
  acceptance_testing:
    source: Exhibit D, Introduction, b
  correction_orders:
    source: Exhibit D, II.D and III.A.8
    assumption: >-
      An encounter that is not corrected in time counts as an overdue pend, and so toward the
      penalty of VI.B. A void or a replacement that changes something is a correction.
  # Exhibit D, I.C and I.D.2 call for the 837D. Turn this on to refuse CSV and Excel files.
  refuse_flat_files: false

edits:
  minimum_data_set:
    severity: critical
    source: Exhibit D, I.D
    assumption: >-
      An adjustment reason is required where the plan denied the claim, since a line paid in full
      has none. A flat table with no name columns at all is not held to the member's name.
    every_claim: [member_name, adjustment_reason]
    dental: [provider, procedure_code, tooth, surface, line_charge, units]
    tooth_codes: procedures_on_a_tooth
    surface_codes: procedures_on_a_surface
  default_provider:
    severity: critical
    source: Exhibit D, II.A
    number: 999999
    barred_from: 2007-05-23
  late:
    severity: informational
    source: Exhibit D, I.B.2
    days: 180
    examples:
      - name: A claim sent after a week is on time, and one sent after 14 months is late
        claims:
          - {claim_start_date: 2024-01-10, received_on: 2024-01-17}
          - {claim_start_date: 2024-01-10, received_on: 2025-03-10}
        expect:
          - {claim_id: C1, fails: false}
          - {claim_id: C2, fails: true}

deadlines:
  send_notice: {days: 10, counting: business, source: "Exhibit D, VI.A.3"}
  answer_notice: {days: 10, counting: business, source: "Exhibit D, VI.A.3"}
  decide_answer:
    days: 30
    source: Exhibit D, I.B.6
    assumption: The 30 days are for cited circumstances. They are also used for a proposed solution.
  decide_exception: {days: 30, source: "Exhibit D, I.B.6"}
  correct_pend: {days: 63, source: "Exhibit D, I.B.5"}

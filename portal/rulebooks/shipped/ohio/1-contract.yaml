format: 1
key: ohio
state: Ohio
agency: Ohio Department of Medicaid
contract: ODM Encounter Data Submission Guidelines and Quality Measure Methodology, June 2016
include: [tmsis]

calendar:
  time_zone: America/New_York
  holidays: OH

populations:
  CFC: CFC
  ABD_20_UNDER: ABD 20 and under
  ABD_21_OVER: ABD 21 and over
  EXTENSION: Adult Extension

corrective_action:
  assumption: The contract sets no procedure. This follows Oregon's Exhibit D, VI.A.3 to 5.
  wait_for_deadlines: true
  check_dates: true

intake:
  failure: rejected
  unread_end_date: refuse
  source: Part II, Rejected Encounters
  certification:
    source: Part I, Encounter Data Submission Procedure
    assumption: >-
      The state's certification form is not in the contract. The statement is modelled on what
      42 CFR 438.606 asks a certifier to attest.
    statement: >-
      I am the plan's chief executive or chief financial officer, or I report directly to one of
      them and have authority to sign for them. To my best information, knowledge and belief, the
      data in this file is accurate, complete and truthful.
  acceptance_testing:
    source: Part I, Acceptance Testing
  designated_days:
    source: Part I, Encounter Data Submission Procedure
  limits:
    source: Part I, Encounter Data Submission Procedure
    assumption: The limits speak of 837 and NCPDP files, so flat tables do not count toward them.
    claims_in_a_set: 5000
    x12_claims_a_day: 700000
    edi_claims_a_day: 999999

edits:
  late:
    severity: informational
    source: Part I, Timeliness of Encounter Data Submission
    days: 35
    after: paid_month
  second_original:
    severity: informational
    source: Part I, Voiding and Adjusting Encounters
    assumption: >-
      The guidelines forbid this but set no edit, so it is a note. A second original has the member,
      billing provider and first date of a live encounter, and its claim id or one of its services.
  pharmacy_rebill:
    severity: informational
    source: Part I, Voiding and Adjusting Encounters
  denied_as_paid:
    severity: informational
    source: Part I, General Information
    assumption: A claim was denied as already paid if it has adjustment reason 18 or B13.

deadlines:
  validate_enrollment:
    days: 30
    source: Part II, Member Months
    assumption: The contract does not say how long a plan has to check the state's member list.

format: 1
key: maryland
state: Maryland
agency: Maryland Department of Health and Mental Hygiene
contract: Calendar Year 2002 Value-Based Purchasing Activities
include: [tmsis]

calendar:
  time_zone: America/New_York
  holidays: MD
  holiday_changes:
    source: Maryland General Provisions 1-111; State Personnel and Pensions 9-204
    assumption: >-
      Lincoln's Birthday, Maryland Day, Good Friday and Defenders' Day are legal holidays too.
      They count as business days, because they are not among the state employees' holidays
      that the Maryland Manual lists.
    add:
      General Election Day:
        {month: 11, weekday: monday, week: 1, days_after: 1, first_year: 1990, every_years: 2}
      Friday after Thanksgiving:
        {month: 11, weekday: thursday, week: 4, days_after: 1, last_year: 2007}
    drop: [Inauguration Day]

populations:
  SSI: SSI
  OTHER: Other HealthChoice

corrective_action:
  assumption: The contract sets no procedure. This follows Oregon's Exhibit D, VI.A.3 to 5.
  wait_for_deadlines: true
  check_dates: true

intake:
  failure: rejected
  unread_end_date: refuse
  assumption: The report does not describe intake. A claim that fails a critical edit is rejected.
  certification:
    source: 42 CFR 438.606
    assumption: >-
      The contract has no certification form. Federal rules require one with every submission of
      encounter data, and the statement follows what they ask a certifier to attest.
    statement: >-
      I am the plan's chief executive or chief financial officer, or I report directly to one of
      them and have authority to sign for them. To my best information, knowledge and belief, the
      data in this file is accurate, complete and truthful.

filings:
  claims_data:
    title: Semi-Annual Claims Data Filing Form
    source: Attachments 1 and 2; for the auditor's checks, Appendix III, Table 6
    assumption: >-
      The report calls for a reasonable mix of forms without a figure. Planwatch allows 10 percentage
      points either side of the state average. A sample agrees only if every claim in it does.
    addressee: |-
      Maryland Insurance Administration
      525 St. Paul Place
      Baltimore, MD 21202-2272
    clean_claim_rule: COMAR 31.10.11
    first_half_due: 09-01
    second_half_due: 03-01
    statement: >-
      I certify that this form and its attachments are correct, and give a true account of the claims
      that the payor received and processed in the period.
    volume_within_percent: 10
    form_mix_within_points: 10
    sample_size: 30

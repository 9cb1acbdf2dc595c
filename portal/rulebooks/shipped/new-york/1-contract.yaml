format: 1
key: new-york
state: New York
agency: New York State Department of Health
contract: Encounter Data Withholds and Penalties, MRT Action Implementation, June 2020
include: [tmsis]

calendar:
  time_zone: America/New_York
  holidays: NY
  holiday_changes:
    source: New York General Construction Law 24
    add:
      Election Day: {month: 11, weekday: monday, week: 1, days_after: 1}
    drop: [Susan B. Anthony Day]
    saturday_moves_to_friday: false

corrective_action:
  assumption: The contract sets no procedure. This follows Oregon's Exhibit D, VI.A.3 to 5.
  wait_for_deadlines: true
  check_dates: true

intake:
  failure: rejected
  unread_end_date: refuse
  source: Slide 8
  certification:
    source: 42 CFR 438.606
    assumption: >-
      The contract has no certification form. Federal rules require one with every submission of
      encounter data, and the statement follows what they ask a certifier to attest.
    statement: >-
      I am the plan's chief executive or chief financial officer, or I report directly to one of
      them and have authority to sign for them. To my best information, knowledge and belief, the
      data in this file is accurate, complete and truthful.

edits:
  late:
    severity: informational
    source: Slide 10
    days: 180

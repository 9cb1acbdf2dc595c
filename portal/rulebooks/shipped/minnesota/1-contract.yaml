format: 1
key: minnesota
state: Minnesota
agency: Minnesota Department of Human Services
contract: 2013 Managed Care Withhold Technical Specifications, December 2012
include: [tmsis]

calendar:
  time_zone: America/Chicago
  holidays: MN
  holiday_changes:
    source: Minnesota Statutes 645.44, subdivision 5
    add:
      Friday after Thanksgiving: {month: 11, weekday: thursday, week: 4, days_after: 1}
    first_year: {Juneteenth National Independence Day: 2023}

populations:
  FC_MA: Families and Children MA
  MNCARE: MinnesotaCare
  MSHO: MSHO
  MSC: MSC+
  SNBC: SNBC
  HENNEPIN: Hennepin Health

corrective_action:
  assumption: The contract sets no procedure. This follows Oregon's Exhibit D, VI.A.3 to 5.
  wait_for_deadlines: true
  check_dates: true

intake:
  failure: rejected
  unread_end_date: refuse
  assumption: >-
    The specifications do not describe intake. A claim that fails a critical edit is rejected and
    never counts, as with the state's own denials under its True Denial Project. They name the
    CMS grouper, version 23, which reads only ICD-9, so MS-DRGs are assumed from the start of ICD-10.
  drg_groupers: {2005-10-01: cms_drg, 2015-10-01: ms_drg}
  certification:
    source: 42 CFR 438.606
    assumption: >-
      The contract has no certification form. Federal rules require one with every submission of
      encounter data, and the statement follows what they ask a certifier to attest.
    statement: >-
      I am the plan's chief executive or chief financial officer, or I report directly to one of
      them and have authority to sign for them. To my best information, knowledge and belief, the
      data in this file is accurate, complete and truthful.

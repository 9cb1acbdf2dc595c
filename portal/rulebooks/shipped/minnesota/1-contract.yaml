format: 1
key: minnesota
state: Minnesota
agency: Minnesota Department of Human Services
contract: 2013 Managed Care Withhold Technical Specifications, December 2012

calendar:
  time_zone: America/Chicago
  holidays: MN

populations:
  FC_MA: Families and Children MA
  MNCARE: MinnesotaCare
  MSHO: MSHO
  MSC: MSC+
  SNBC: SNBC
  HENNEPIN: Hennepin Health

intake:
  failure: rejected
  assumption: >-
    The specifications do not describe intake. A claim that fails a critical edit is rejected and
    never counts, as with the state's own denials under its True Denial Project.

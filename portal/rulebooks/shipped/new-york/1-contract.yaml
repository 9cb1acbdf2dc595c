format: 1
key: new-york
state: New York
agency: New York State Department of Health
contract: Encounter Data Withholds and Penalties, MRT Action Implementation, June 2020

calendar:
  time_zone: America/New_York
  holidays: NY

intake:
  failure: rejected
  source: Slide 8

edits:
  late:
    severity: informational
    source: Slide 10
    days: 180

# What the abbreviations in each shipped rulebook's names stand for, by the rulebook's key. One
# state's may mean something else in another: CFC is also Community First Choice.
#
# They are kept out of the rulebooks because a population's name is matched in enrollment files, and
# stored with final results. A rulebook's lines of business carry their own titles.
maryland:
  SSI: Supplemental Security Income
minnesota:
  MA: Medical Assistance
  MSC+: Minnesota Senior Care Plus
  MSHO: Minnesota Senior Health Options
  SNBC: Special Needs BasicCare
ohio:
  ABD: Aged, Blind or Disabled
  CFC: Covered Families and Children

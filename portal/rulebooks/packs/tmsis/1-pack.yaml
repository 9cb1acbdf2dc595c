# CMS's data-quality checks of encounters, as version 4.1.0 of its thresholds lists them. The ids,
# priorities and ranges are CMS's. The titles, definitions and rules are Planwatch's own.
#
# Published rulebooks include this edition by name, so no rule in this folder may ever change.
title: Federal data-quality checks (T-MSIS)
caveat: >-
  These checks approximate CMS's, which run on the state's T-MSIS extract. Here they run on the
  claims that each plan sent in the month, including those that the state's edits pended or
  rejected. A result outside its range is not proof of an error.
every_check:
  kind: ratio
  period: month
  source: CMS's T-MSIS data-quality thresholds, version 4.1.0

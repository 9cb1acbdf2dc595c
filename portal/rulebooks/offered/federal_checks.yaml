federal_checks:
  title: Run CMS's data-quality checks on each plan's encounters
  why: >-
    A plan can meet its contract and still make the state fail CMS's T-MSIS checks. These run each
    month for each plan, for monitoring only. They raise no finding or charge, and stay off the
    scorecard, unless you enforce one.
  rules:
    - {place: []}
  setting: include
  taken: [tmsis]
  declined: []

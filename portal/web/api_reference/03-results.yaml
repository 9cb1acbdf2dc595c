title: Scorecards and results
description: What each plan's data gives under the contract's measures, and the standards that it is held to.
collections:
  scorecards: One plan's results for a quarter or a year. The state makes them final, and can restate them.
  results: Single results of every plan that you may see. The list has those that stand.
  exclusions: The outages and approved exceptions that leave claims out of measures.
  standards: Standards that the state derived from the plans' own rates.
  targets: A later year's incentive and disincentive targets.
  care-gaps: The members who still lack a visit or screening measure's care, under a result's id.
  publications: The state's exports for publication.
  director-report: The director's report on a quarter or a year, as a PDF.
needs:
  standards: state
  targets: state
  publications: state
  director-report: state
operations:
  POST exclusions/{id}/withdraw/: Withdraw an outage, so that its claims count again.
fields:
  Scorecard ScorecardDetail:
    as_of: The day as of which the results were computed.
    computed_at: When they were computed.
    results: The results that stand.
  Result:
    scorecard: The id of its scorecard.
    run: The id of the run that computed it. A scorecard's `run` is the one that stands.
    title: The measure's name.
    numerator: A count, or a decimal string if it is a sum with decimals. Null if there is none.
    denominator: A count, or a decimal string if it is a sum with decimals. Null if there is none.
    value: The rate as it is shown, or null.
    standard: The standard's one figure. Of a range, it is the upper end.
    bounds: The standard that it was held against.
    status: The verdict.
    reason: Why it is not applicable, or null.
    note: What else to know about it, or null.
    settled: False while the period, or a deadline that the measure counts to, is still running.
    projection_basis: How `projected` was estimated.
    applies: False if the plan is not held to the measure at all.
    raises_finding: Whether it calls for a finding although its status is not `not_met`.
    left_out: How many claims an outage or an exception left out.
    blocked: Whether there is no result because a term or a figure is missing, or a sum overflowed.
    exact_numerator: A numerator that is not a whole number, exactly, such as 200/3.
    exact_denominator: A denominator that is not a whole number, exactly, such as 200/3.
    share_earned: The share of the measure's points that the plan earned, from 0 to 1, rounded.
    share_exact: That share exactly, such as 2/3.
    eliminated: Whether the measure's points leave the total.
    no_encounters: Whether the plan sent no encounters for the year that count.
    compared_with: The earlier years' rates that the target rests on.
    steps: The calculation of the target, in words.
    gain: The percentage points by which the rate rose from the earlier year.
    required_gain: The percentage points by which it had to rise.
    reduction_percent: The percent by which the rate fell from the year before.
    total_reduction_percent: The percent by which it fell from the baseline year.
    band: Where the rate lies between the incentive and disincentive targets, as in Maryland.
    better: Which way a banded rate improves.
    disincentive_target: The edge of the disincentive band.
    incentive_target: The edge of the incentive band. Null if the measure has none.
    designation: The auditor's designation of a reported rate.
    estimate: >-
      Beside a rate that the plan reports, Planwatch's own rate from encounters. For a record review,
      the number of errors estimated in the whole population.
    claims_file: The id of the claims file that it was measured from.
    study: The id of the study that it comes from.
    errors: The errors that overdue pends have accrued.
    weeks: The same rate for each week of the period.
    pmpm: The plan's encounters per member per month.
    previous_pmpm: The same for the earlier period that it is compared with.
    statewide_pmpm: The same for all plans. Null where it could reveal another plan's rate.
  Bounds:
    at_least: The rate must be this or more.
    above: The rate must be more than this.
    at_most: The rate must be this or less.
    below: The rate must be less than this.
  ResultWeek EstimatedRate:
    start: The week's first day.
    end: The week's last day.
    numerator: The count above the line.
    denominator: The count below the line.
    value: The rate, or null.
  EarlierRate:
    role: What the target uses it as, which is `previous`, `baseline`, `goal` or `final_target`.
    year: The year of the rate.
    rate: The plan's rate in that year.
    origin: Where it comes from, such as `entered` by the state or a `final` scorecard.
    risk_factor: What it was multiplied by, if it was adjusted for risk.
    adjusted_rate: The rate after that adjustment.
  Trend:
    points: One for each period.
  TrendPoint CapReading:
    result: The result's id.
    value: The rate.
    bounds: The standard that it was held against.
    status: The result's status.
    too_early: Whether the status is only that of the figures so far.
    settled: Whether the result is settled.
    on_target: Whether it meets the CAP's target. Null if that cannot be told.
  FinalVersion:
    run: The id of its run.
    finalized_at: When it was made final, or null.
    reason: The reason for a restatement, or null.
    changes: The results that differ from the version before.
  ResultChange:
    before: The result in the version before. Null if it is new.
    after: The result in this version. Null if it is gone.
    causes: What moved it.
  MovedBy:
    text: The cause, in words.
    submission: The id of the submission, if a file moved it.
  Exclusion:
    plan: The plan's code. Null if it covers every plan.
    label: What is shown beside each claim that it leaves out.
    outage: Whether it is an outage of the state's system. If not, it is an approved exception.
    reason: Why the claims are left out.
    at: When it was declared or approved.
    withdrawn_at: When it was withdrawn, or null.
  Exclusion Exception:
    measures: The keys of the measures that it covers. None means all that allow for it.
    claim_type: The type of claim that it covers. Blank means every type.
    served_from: The first date of service that it covers, or null.
    served_to: The last date of service that it covers, or null.
    received_from: The first day of receipt that it covers, or null.
    received_to: The last day of receipt that it covers, or null.
  AdoptedStandards:
    rulebook: The id of the rulebook version that has the standards.
    working: The calculation behind them.
  StandardsProposal TargetsProposal:
    through: The last quarter whose rates are used.
    effective: The day on which the standards would take effect.
    base_year: The year whose rates are used.
    fingerprint: Send it back to adopt this very proposal.
    standards: One for each measure and population.
    targets: One for each measure.
  DerivedStandard ProposedTargets:
    population: The population that it is for.
    current: The standard in force.
    plans: Each plan's weighted average.
    rates: Each plan's rate in the base year.
    left_out: The plans that lack a result, and so are left out.
    median: The median of the plans' averages.
    factor: What the median is multiplied by.
    derived: What the formula gives. Null if there is an obstacle.
  PlanAverage:
    name: The plan's name.
    average: Its weighted average rate.
    is_median: Whether the median rests on this plan's average.
  BaseYearRate:
    value: The plan's rate.
  DerivedTargets:
    average: The plans' average rate.
    best: The best plan's rate.
    disincentive: The new disincentive target.
    incentive: The new incentive target. Null if the measure has none.
  AdoptedTargets:
    rulebook_version: The number of the new rulebook version.
  PublishedExport:
    at: When it was exported.
    discarded_at: When the state recorded that it was never made public, or null.

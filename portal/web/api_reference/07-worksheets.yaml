title: Reconciliation worksheets
description: Holding a plan's encounters against its cost report, and what that earns back of a withhold.
collections:
  worksheet-cycles: The state's rounds of reconciliation, each with its dates.
  worksheets: One plan's worksheet in a cycle. Table A compares the two sources.
  cost-reports: The cost reports that plans have filed for their worksheets.
  worksheet-versions: Each saved or submitted version of a plan's answers.
  worksheet-outcomes: What the state's review of a worksheet came to.
operations:
  GET worksheet-outcomes/{id}/pdf/: The outcome as a PDF.
  GET worksheets/{id}/cost-report-template/: A blank cost report, as a workbook.
  GET worksheets/{id}/workbook/: The worksheet as a workbook to fill in.
  POST worksheets/{id}/extend/: Move the plan's deadline, with a reason.
  POST worksheets/{id}/reopen/: Reopen the worksheet, with a reason.
  POST worksheets/{id}/replies/: Reply to the state's questions on variances.
  POST worksheets/{id}/submit/: Submit the plan's answers to the state.
fields:
  WorksheetCycle:
    kind: The kind of cycle, by its key in the rulebook.
    year: The year that it reconciles.
    title: Its name.
    start: The first date of service that it covers.
    end: The last date of service that it covers.
    cutoff: The last day of receipt on which an encounter counts.
    cost_reports_due: The day by which plans must file their cost reports.
    release_on: The day on which the worksheets are released.
    review_due: The day by which the state means to finish its review.
  Worksheet WorksheetDetail:
    cycle: The id of its cycle.
    title: The cycle's name.
    year: The year that it reconciles.
    status: How far it has come.
    released_on: The day on which it was released to the plan, or null.
    due: The day by which the plan must submit it, or null.
    failure: Why the last release failed, if it did.
    table_a: Encounters against the cost report, by category. Null until it is released.
    standing: Where the plan's answers stand. Null until it is released.
    outcome: The outcome that stands, or null.
  TableARow ReportedRow:
    category: The category of service.
    title: The category's name.
    unit: What its units are.
    claims: How many encounters fall in it.
    member_months: The member months.
    share_of_dollars: The category's percent of the cost report's dollars.
    share_of_units: The category's percent of the cost report's units.
    unit_cost: The two sources' cost for each unit.
  TableARow:
    dollars: The two sources' dollars.
    units: The two sources' units.
  ReportedRow:
    dollars: The dollars that the plan reports.
    units: The units that the plan reports.
  Compared:
    encounter: The figure from encounters.
    cost_report: The figure from the cost report.
    difference: The first less the second.
    ratio: The first over the second, or null.
    in_range: Whether the ratio is within the allowed range.
  Standing:
    version: The number of the version.
    answers: Tables B and C, and the responses.
    complete: Whether it answers every variance.
    faults: What must be fixed in the answers.
    variances: The ratios outside the range, with their answers.
    clock: Which submission stops the clock, of `first`, `first_complete` and `last_complete`.
    clock_stopped_on: The day on which the clock stopped, or null.
    days_late: How many days late the worksheet is, or null.
    lateness: What each day of lateness would cost.
    at_stake: The money that turns on it, or null.
  AdjustmentEntry:
    moved_dollars: The dollars moved into this category from others. Negative is moved out.
    other_dollars: Any other adjustment to its dollars.
    moved_units: The units moved into this category from others. Negative is moved out.
    other_units: Any other adjustment to its units.
  ResponseEntry:
    explanation: The plan's explanation of the variance.
    documents: The ids of the attachments that support it.
  Variance:
    key: Its key, such as `inpatient.dollars`.
    title: Its name.
    released: The comparison as it was released.
    adjusted: The comparison after the plan's adjustments.
    explanation: The plan's explanation.
    lacks: What its answer still lacks.
    remarks: The state's decisions and questions, and the plan's replies.
  WorksheetRemark:
    kind: The kind of remark.
    text: What was said.
    at: When it was made.
  LateDay:
    day: A day on which the worksheet might be submitted.
    days_late: How many days late that is.
    lost: The dollars that the plan would lose.
  AtStake:
    withheld: The dollars that were withheld.
    returned: The dollars that would be returned.
    forfeited: The dollars that would be forfeited.
  CostReport WorksheetVersion WorksheetOutcome WorksheetOutcomeDetail:
    worksheet: The id of its worksheet.
    at: When it was saved.
    number: Its number within the worksheet.
    notes: Notes on how its file was read.
  CostReport:
    original_name: The name of the file that it was read from. Blank if it was typed in.
    rows: The plan's figures, by category.
  WorksheetVersion:
    complete: Whether it answers every variance.
    submitted_at: When it was submitted. Null for a draft.
    workbook_name: The name of the workbook that it was read from, if any.
    answers: Tables B and C, and the responses.
  WorksheetOutcome WorksheetOutcomeDetail:
    decides: Either `withhold` or `accuracy`. Blank for a cycle on which no money turns.
    version: The id of the version that was reviewed. Null if the plan submitted nothing.
    variances: How many variances the worksheet had.
    variances_accepted: How many of the answers the state accepted.
    decisions: The state's decision on each variance, by its key.
    days_late: How many days late the worksheet was, or null.
    quality_share: The percent earned of the quality part of the withhold.
    timeliness_share: The percent earned of the timeliness part of the withhold.
    composite: The composite score, in percent.
    premium: The premium that the amounts are a share of.
    blocked: Why there are no amounts, if there are none.
    withheld: The dollars that were withheld.
    quality_returned: The dollars returned for quality.
    timeliness_returned: The dollars returned for timeliness.
    returned: The dollars returned in all.
    penalty: The penalty, in dollars.
    ratios: Each ratio as it was released, and as it counted.
    warnings: What a reviewer should check before any money moves.
  VarianceOutcome:
    accepted: Whether the state accepted the plan's answer.
    comment: The last remark on it.
  CountedRatio:
    key: Its key, such as `inpatient.dollars`.
    released: The ratio as it was released.
    counted: The ratio that counted.
    adjusted: Whether the plan's adjustment counted.
    in_range: Whether the ratio that counted is within the allowed range.

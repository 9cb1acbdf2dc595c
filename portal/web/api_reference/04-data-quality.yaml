title: Data quality
description: Whether encounter data is complete and accurate, by drift, CMS's checks, studies and reports.
collections:
  drift-alerts: Changes in a plan's data that its own history does not explain.
  drift-analyses: Each plan's monthly volumes, held against what its history predicts.
  federal-checks: CMS's T-MSIS checks, by plan and month of receipt.
  studies: Checks of a plan's encounters against its claims system or its medical records.
  sampled-records: The medical records that a study asks for, with the auditor's review.
  validation-reports: Reports on encounter data, each as it was prepared on one day.
  encounter-audits: The independent audits of each plan's encounter data.
operations:
  POST studies/{id}/cancel/: Cancel the study, with a reason.
  POST studies/{id}/reopen/: Reopen a completed study, with a reason.
  GET studies/{id}/downloads/{part}/: One of the files that the study's `downloads` lists.
  GET studies/{id}/letters/{step}/: The letter of one step, as a PDF.
  GET validation-reports/{id}/pdf/: The report as a PDF.
  GET validation-reports/{id}/xlsx/: The report as a workbook.
  POST drift-alerts/{id}/dismiss/: Dismiss the alert, with a reason.
  POST drift-alerts/{id}/reopen/: Open a dismissed alert again.
fields:
  DriftAlert:
    kind: The kind of change.
    subject: The series, field or check that changed.
    title: The change in a few words.
    summary: The change in a sentence.
    first_month: The first month that is affected.
    last_month: The last month that is affected.
    encounters: About how many encounters are missing, extra or affected.
    status: Whether it is still open.
    raised_on: The day on which it was raised.
    closed_on: The day on which it was closed, or null.
    dismissal_reason: Why the state dismissed it.
    explanation: The months, providers and files behind it.
  DriftExplanation:
    months: The months that are affected.
    provider_count: How many providers changed in all.
    files: The files that hold affected encounters.
    accepted: How many of the encounters concerned were accepted.
    failed: How many of them failed a critical edit.
  DriftMonth DriftProvider MonthVolume:
    month: The month, such as 2016-07.
    observed: The encounters that were seen.
    expected: The encounters that were expected, or null.
    npi: The provider's NPI.
    name: The provider's name, if it is known.
    last_served: The provider's latest date of service.
    last_received: The day on which its latest encounter was received.
    members: The members enrolled in that month.
    lag: The calendar months after the month of service at which it is judged.
    verdict: How the month compares with what was expected.
  DriftFile:
    submission: The submission's id.
    received_on: The day on which it was received.
    affected: How many of its encounters are affected.
  DriftAnalysis DriftAnalysisDetail:
    as_of: The day of the analysis.
    encounters: How many encounters it counted.
    is_covered: Whether any of the last three months had enough history and encounters to be judged.
    coverage: What could be judged, in words.
    volumes: The volume of each series, by month.
  Volume:
    series: The key of the series, such as a claim type.
    title: Its name.
    months: One for each month of service.
  FederalCheck StatewideCheck:
    check: The check's key.
    cms_id: CMS's id for the check.
    title: What the check looks for.
    range: CMS's range, by comparison, such as `at_most`.
    numerator: The count above the line.
    denominator: The count below the line.
    value: The check's value.
    reason: Why it does not apply, if it does not.
    rows_to_fix: How many rows fail it.
    is_settled: Whether the month's figures can no longer move.
    is_enforced: Whether the state holds the plan to it.
    plans: Each plan's part in the rows to fix.
  PlanShare:
    rows_to_fix: How many of the plan's rows fail the check.
  Study:
    key: The study's key in the rulebook.
    kind: Either `claims_comparison` or `record_review`.
    title: The study's name.
    status: How far it has come.
    due: The next day by which something is due from the plan.
    seed: The seed from which a record review's samples were drawn.
    member_sample: How many members are sampled, in a record review.
    encounter_sample: How many encounters are sampled, in a record review.
    population: What the samples were drawn from, or null.
    results: What it found, in the shape for its `kind`. Null until it is complete.
    steps: Its history, oldest first.
    downloads: The address of each file that can be downloaded, by its name.
  StudyStep:
    kind: What happened.
    at: When it happened.
    due: The deadline that it set, or null.
    note: The reason or remark that came with it.
    records: The numbers of the records that it is about.
    letter: The address of its letter, or null.
  StudyPopulation:
    enrolled: The members who were enrolled.
    reported: The encounters that the plan reported.
    accepted: The encounters that were accepted.
  ComparisonResults:
    total: The totals for all claim types.
    by_claim_type: The totals for each claim type.
    submissions: The ids of the submissions whose encounters were compared.
  Result ComparisonTotals:
    agreeing: The claims on which the plan's extract and its encounters agree.
    agreement_rate: Those, in percent of the claims in either source.
    omissions: The claims in the extract that have no encounter.
    omission_rate: Those, in percent of the claims in the extract.
    surplus: The encounters that have no claim in the extract.
    surplus_rate: Those, in percent of the encounters.
    payment_differences: The matched claims whose payments differ.
    payment_difference_rate: Those, in percent of the matched claims.
    provider_differences: The matched claims whose providers differ.
    provider_difference_rate: Those, in percent of the matched claims.
  ComparisonTotals:
    claim_type: The type of claim. Null in the total.
    claims: The claims in either source.
    in_extract: The claims in the plan's extract.
    in_encounters: The claims among its encounters.
    matched: The claims in both.
    extract_paid: The dollars paid, by the extract.
    encounters_paid: The dollars paid, by the encounters.
    omissions_paid: The dollars paid on the omitted claims.
    surplus_paid: The dollars paid on the surplus encounters.
    net_difference: The net difference in dollars between the two sources.
    lines_in_extract: The lines in the extract, in a study that compares lines.
    lines_in_encounters: The lines among the encounters.
    lines_matched: The lines in both.
    line_omissions: The lines in the extract that no encounter has.
    line_omission_rate: Those, in percent of the lines in the extract.
    line_surplus: The encounters' lines that the extract lacks.
    line_surplus_rate: Those, in percent of the encounters' lines.
    line_payment_differences: The matched lines whose payments differ.
    line_payment_difference_rate: Those, in percent of the matched lines.
  ReviewResults:
    omission: The encounters in the records that the plan did not report.
    missing_records: The records that the plan did not provide.
    accuracy: The sampled encounters that differ from their records.
  Result SampleResult:
    population: The size of the population that a sample's rate is extrapolated to.
    confidence: The confidence level of the interval, in percent.
    rate_low: The lower end of the rate's confidence interval, in percent.
    rate_high: The upper end of the rate's confidence interval, in percent.
    design_effect: How much more the rate varies because one member's encounters go wrong together.
    tolerance: The percentage points that come off the rate before it is extrapolated.
    estimate_low: The errors in the population at the lower end of the interval.
    estimate_high: The errors in the population at the upper end of the interval.
  SampleResult:
    errors: The errors that were found in the sample.
    observed: The units that were examined.
    rate: The errors in percent of those. Null if none was examined.
    estimate: The errors estimated in the whole population.
  SampledRecord:
    study: The id of its study.
    number: Its number within the study.
    name: Its label, such as R007.
    samples: The samples that it was drawn for, of `omission` and `accuracy`.
    status: How far it has come.
    due: The day by which the plan must provide it.
    second_notice_on: The day of the second notice, or null.
    answer: How the plan answered. Blank until it has.
    answered_on: The day on which the plan answered, or null.
    returned_because: Why the auditor sent it back to the plan.
    reported: The encounters to look for, as they stood at the draw.
    review: The auditor's review. A plan sees it once the study is complete.
  ReportedEncounter:
    encounter: Its place in the plan's stored encounters.
    member_name: The member's name, as it was sent.
    for_accuracy: Whether it was drawn for the accuracy sample.
    lines: Its services, as the plan reported them.
  ReviewedService:
    date: The date of service.
    provider: The provider's id.
    procedure: The procedure code.
    tooth: The teeth that were treated.
    surface: The tooth surfaces that were treated.
    units: The units of service, or null.
    charge: The dollars charged, or null.
    control_number: The encounter that it belongs to. If blank, its date and provider decide.
  RecordReview:
    entry: What the auditor saw in the record.
    differences: How each encounter differs from the record, by its control number.
    omitted: How many encounters the record shows that the plan did not report.
  AuditorEntry:
    services: The services that the record shows.
    member_differs: Whether the record is of another member than the one reported.
    note: The auditor's remark.
  ValidationReport WholeValidationReport:
    requested_at: When it was asked for.
  ReportContent:
    as_of: The day on which it was prepared.
    basis: What it was worked out from, in a sentence.
    sections: Its sections, in order.
  ReportSection:
    key: The section's key.
    title: Its heading.
    text: Its paragraphs.
    columns: The columns of its table.
    rows: The rows of its table, by the columns' keys. Decimals and days are strings.
    empty: What is said in place of a table with no rows.
  ReportColumn:
    key: Its key in each row.
    heading: Its heading.
    kind: The kind of value in it.
    blank: What is shown where a row has no value.
  EncounterAudit:
    auditor: Who did the audit.
    completed_on: The day on which it was completed.
    covers_from: The first date of service that it examined.
    covers_to: The last date of service that it examined.
    withdrawn_at: When its record was withdrawn, or null.
  AuditDue:
    basis: What the due date is counted from.

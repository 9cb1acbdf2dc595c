title: Reported figures
description: Rates and forms that a plan reports itself, and the auditor's checks of them.
collections:
  figures: The rates that plans report, the auditor's designations and the state's baselines.
  risk-adjustments: The factors by which earlier years' rates are adjusted for risk.
  claims-files: A plan's claims for a half-year, from which prompt payment is measured.
  claims-filings: The semiannual claims form that a plan fills in and signs.
operations:
  POST figures/designate/: Record the auditor's designation of a reported rate.
  POST risk-adjustments/: Enter the factors for one plan, measure and year.
  GET claims-filings/{id}/pdf/: The form as a PDF.
  POST claims-filings/{id}/sign/: Sign the revision that you have read, and file the form.
fields:
  Figure:
    numerator: The count above the line, if it was given.
    denominator: The count below the line, if it was given.
    value: The rate, if it was given.
    designation: The auditor's designation. Blank until there is one.
    comment: The remark that came with it.
  RiskAdjustment:
    baseline_factor: What the baseline rate is multiplied by. Above 1, this year's members are sicker.
    previous_factor: What the previous year's rate is multiplied by.
    reason: Why the rates are adjusted.
    at: When it was entered.
  ClaimsFile:
    name: The file's name, as it was sent.
    status: Whether it has been loaded.
    rows: How many claims it has.
  ClaimsAudit:
    claims: The sampled claims.
  ClaimsCheck:
    title: What is checked.
    detail: What the check found.
  SampledClaim:
    id: Its id, by which its dates are entered.
    received_date: The day of receipt, by the plan's file.
    adjudicated_date: The day of adjudication, by the plan's file.
    stamp_date: The day of receipt, by the stamp on the claim.
    remittance_date: The day of adjudication, by the remittance advice.
    undocumented: Whether the plan provided no documents for it.
  ClaimsFiling ClaimsFilingDetail:
    version: Its version. Each amendment of a signed form has the next.
    revision: A count of its saves. Send it back to save or sign.
    status: Whether it has been filed.
    due: The day by which it must be filed.
    signature: The name of the person who signed it.
    signed_on: The day on which it was signed, or null.
    late: Whether it is late.
    lines: The form's lines.

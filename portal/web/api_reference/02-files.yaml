title: Files and claims
description: Sending encounter files, reading what became of each claim, and correcting those that failed.
collections:
  submissions: The encounter files that plans have sent, with their outcomes and response files.
  encounters: Single claims. Search for them, or read one by its control number.
  rejections: Failed claims, counted by cause, month and plan.
  pends: A plan's claims to correct, with each deadline.
  pend-deletions: Plans' requests to delete a pended claim, and the state's decisions.
  pend-notices: The notices that list a plan's open pends.
  correction-orders: The state's orders to correct an accepted encounter.
  clock-changes: The state's holds on, and restarts of, the time allowed to correct a claim.
  member-lists: The lists by which a plan and the state agree on who was enrolled.
  column-mappings: What each heading means in a table that is not in Planwatch's own layout.
  table-samples: The headings of uploaded tables that are not in Planwatch's own layout.
operations:
  POST submissions/{id}/certify/: Certify the file, so that it counts. Give its `sha256` and your title.
  GET submissions/{id}/downloads/{part}/: One of the files that the submission's `downloads` lists.
  POST submissions/{id}/withdraw/: Withdraw a submission.
  GET pend-notices/{id}/download/: The notice's list of claims.
  POST pend-deletions/{id}/decide/: Approve or deny the request.
  POST column-mappings/{id}/retire/: Stop using the mapping for new files.
  GET member-lists/{id}/download/: The state's list of members, as CSV.
  GET member-lists/{id}/differences/: The members on whom the plan and the state disagree.
fields:
  Submission:
    name: The file's name, as it was sent.
    dry_run: Whether the file was only checked, and no encounter stored.
    test: Whether it is a test file, which never counts.
    status: How far the file has come.
    progress: How much of the work is done, in percent.
    kind: The file's format, such as `837P`, `NCPDP` or `table`.
    claims: The claims that were read. Each is accepted, pended, rejected or refused.
    accepted: The claims that passed every critical edit.
    pended: The claims that failed a critical edit and wait to be corrected.
    rejected: The claims that failed a critical edit and were not taken.
    refused: The claims in an envelope or transaction set that was refused.
    causes: The edits that claims failed, critical ones first.
    awaits_certification: Whether a certifier must still certify it.
    certified_at: When it was certified, or null.
    downloads: The address of each file that can be downloaded, by its name, such as `277CA`.
    again_of: The submission whose claims this one takes up again, or null.
  Problem:
    code: The kind of problem, for programs.
    where: Its place, such as a row or a segment.
    message: What is wrong, for people.
    refuses: Whether it keeps the file, or a part of it, from being used. If not, it is a note.
  Cause EncounterEdit:
    edit: The edit's key.
    title: The edit's name.
    critical: Whether failing it keeps a claim from being accepted.
    claims: How many claims failed it.
    where: The place in the claim.
    message: What the edit found.
    mend: How to fix it.
  CheckEffect:
    check_id: CMS's id for the check.
    title: What the check looks for.
    bounds: CMS's range, by comparison, such as `at_most`.
    in_file: The file's own figures.
  CheckFigures:
    numerator: The count above the line.
    denominator: The count below the line.
    within_range: Whether the value is within CMS's range. Null if the check does not apply.
  Encounter WholeEncounter:
    submission: The id of the submission that it came in.
    received_on: The day on which the state received it.
    standing: Where this sending of the claim stands now.
    claim_type: The type of claim, such as professional or pharmacy.
    start_date: The first date of service.
    end_date: The last date of service.
    paid: The dollars that the plan paid.
    charge: The dollars that the provider charged.
    last_name: The member's last name, as it was sent.
    first_name: The member's first name, as it was sent.
    bill_type: The type of bill of an institutional claim.
    billing_npi: The billing provider's NPI.
    billing_name: The billing provider's name.
    diagnosis_version: 9 for ICD-9-CM, or 10 for ICD-10-CM.
    primary_diagnosis: The principal diagnosis code.
    other_diagnoses: The other diagnosis codes.
    procedures: The ICD procedure codes.
    paid_date: The day on which the plan paid or denied it.
    first_pended_on: The day on which it first pended, if it has.
    lines: Its service lines.
    edits: What the edits found.
  EncounterLine:
    line: The line's number.
    start_date: The first date of service.
    end_date: The last date of service.
    hcpcs: The HCPCS, CPT or CDT procedure code.
    modifiers: The procedure's modifiers.
    revenue_code: The revenue code.
    place_of_service: The place-of-service code.
    teeth: The teeth that were treated.
    surfaces: The tooth surfaces that were treated.
    quadrants: The areas of the mouth that were treated.
    ndc: The drug's National Drug Code.
    rx_number: The prescription's number.
    rendering_npi: The rendering provider's NPI.
    units: The units of service, or the quantity dispensed.
    charge: The dollars that the provider charged.
    paid: The dollars that the plan paid.
  EncounterOrder CorrectionOrder:
    ordered_on: The day of the order.
    reason: What the state wants corrected, and why.
    due: The last day on which to correct it.
    resolved_on: The day on which it was corrected, or null.
    withdrawn_on: The day on which the state withdrew the order, or null.
    withdrawal_reason: Why the state withdrew it.
  ChangedOrders:
    orders: The orders that the request made or withdrew.
  Pend:
    start_date: The first date of service.
    first_pended_on: The day on which it first pended.
    failed_edits: The keys of the edits that it failed.
    reasons: Those edits, in words.
  PendDeletion:
    reason: Why the plan wants the claim deleted.
    requested_at: When the plan asked.
    status: The state's decision, if it has made one.
    decided_on: The day of the decision, or null.
    decision_reason: The state's reason for its decision.
  PendNotice:
    sent_on: The day on which it was sent.
    pends: How many claims it lists.
    overdue: How many of them were overdue.
  ClockChange:
    action: What the state did to the claim's clock.
    reason: The state's reason.
    changed_on: The day of the change.
    failed_on: The day on which the claim's clock first began.
  ChangedClocks:
    changes: One change for each claim.
  MemberList:
    sent_at: When the state sent the list.
    due: The day by which the plan must answer.
    status: How far the exchange has come.
  MemberDifference:
    id: The difference's id.
    state_says: What the state's list has for the member.
    plan_says: What the plan's answer has.
    resolution: How the state resolved it. Blank until it has.
  ColumnMapping TableSample:
    plan: The plan's code. Null for one of the state's reference tables.
    table: The layout, which is `encounters` or a kind of reference table.
    name: The mapping's name.
    columns: Each heading, and the column that it is read as.
    saved_at: When it was saved.
    retired_at: When it stopped being used, or null.
    submission: The id of the submission that held the table, or null.
    reference_file: The id of the reference file that held the table, or null.
    place: Where the table is, such as a file and a sheet.
  MappedColumn:
    heading: The heading as it is in the file.
  MappingPreview:
    columns: The columns that would be read.
    rows: The first rows, with a cell for each column.
    warnings: What to check before saving the mapping.
  PreviewCell:
    value: The cell as it would be read.
    fault: What is wrong with it, if anything.

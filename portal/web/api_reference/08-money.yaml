title: Sanctions and money
description: >-
  Penalties, withholds and incentives, from the estimate to the payment. Amounts are from the plan's
  side, so negative is owed. Under `exposure`, costs are positive.
collections:
  exposure: What each plan may have to pay, by stage.
  estimates: What each money rule gives on the results that stand. No charge has been posted.
  sanctions: Proposed and assessed sanctions and incentives, with their disputes and payments.
  statements: Each plan's ledger and balance, under the plan's id.
  trials: What a draft rulebook would have given for a past period. No charge is posted.
needs:
  trials: state
operations:
  GET sanctions/{id}/letters/{event}/: The letter of one event, as a PDF.
  GET statements/{id}/pdf/: The statement as a PDF.
  GET statements/{id}/xlsx/: The statement as a workbook.
fields:
  Exposure ItemizedExposure:
    id: The plan's id.
    owed: The dollars assessed and not yet paid.
    pending_assessment: The dollars that are proposed, or for ended periods, and not yet assessed.
    under_review: The dollars that depend on a worksheet that the state is still reviewing.
    projected: The dollars that running periods are heading for.
    items: Every amount behind the totals.
  ExposureItem:
    title: What it is for.
    note: What else to know about it.
    disputed: Whether the plan disputes it.
    due: Its deadline, or null.
    estimate: The id of its estimate, or null.
    sanction: The id of its sanction, or null.
    worksheet: The id of its worksheet, or null.
  Estimate Sanction:
    rule: The money rule's key in the rulebook.
    title: The rule's name.
  Estimate:
    as_of: The day on which it was worked out.
    amount: What the rule gives. Negative is a cost. Null if something is missing.
    blocked: What is missing, if there is no amount.
    running: Whether the plan can still move it.
    obstacle: Why the state cannot propose it yet, if it cannot.
    working: The calculation.
  Working:
    lines: The amounts that make it up.
    instances: How many times the plan fell short. For a backlog these are claims, and otherwise results.
    restriction: What it imposes other than money.
    warnings: What a reviewer should check before any money moves.
    terms: The contract terms that it rests on.
    results: The results that it rests on.
    remedies: What the plan could do to lower it.
  WorkingLine:
    kind: The kind of charge.
    label: What it is for.
    amount: The dollars. Negative is a cost.
  WorkingSource:
    label: What the figure is.
    value: The figure as it is shown.
    url: Its page, if it has one.
    rows_url: The page of the claims or members that a result counts.
  Remedy:
    text: What the plan could do.
    saves: The dollars that it would save, or null.
    url: The page on which to do it.
  Sanction:
    clause: The clause of the contract that it rests on.
    nature: The kind of sanction.
    status: Where it stands.
    cap: The id of the CAP that it follows from, or null.
    assessed_on: The day on which it was assessed, or null.
    dispute_by: The last day on which the plan can dispute it, or null.
    decision_due: The day by which the state must decide a dispute, or null.
    remediated_on: The day on which the plan fixed the failure, or null.
    assessment: The approved assessment that is in force, or null.
    entries: Its entries in the ledger.
    events: Its history.
    notified_on: The day of its first notice of intent, or null.
    number: The number by which letters refer to it.
    is_incentive: Whether it only pays the plan.
    pay_by: The day by which the plan must pay, or null.
  Assessment:
    id: The assessment's id.
    at: When it was proposed.
    amount: The dollars. Negative is a cost.
    reason: The reviewer's reason.
    working: The calculation.
    notified_on: The day of its notice of intent, or null.
    respond_by: The last day on which the plan can respond to that notice, or null.
    responded_on: The day on which the plan responded, or null.
  Relief:
    id: The proposal's id.
    at: When it was proposed.
    decision: The relief that waits for a second reviewer.
    amount: What a reduced sanction is to cost, or null.
    reason: The reviewer's reason.
    due: The day by which it must be decided, or null.
  CmsNotice:
    id: The notice's id.
    at: When it became due.
    action: What CMS is to be told of.
    due: The day by which CMS must be told.
    sent_on: The day on which CMS was told, or null.
    not_required: Why no notice is required, if a reviewer has found so.
  LedgerEntry:
    id: The entry's id.
    sanction: The id of its sanction.
    booked_on: The day on which it was posted.
    kind: The kind of entry.
    cause: What brought it about.
    amount: The dollars, from the plan's side. Negative is owed.
    paid_on: The day on which money moved, or null.
    reference: The number of the check or the transfer.
    cancels: The id of the entry that it cancels, or null.
  SanctionEvent:
    id: The event's id, under which its letter is downloaded.
    at: When it happened.
    verb: What happened, such as `assessed`.
    title: What happened, in words.
    text: The message or the reason that came with it.
    has_letter: Whether a letter went with it.
    state_only: Whether only the state sees it.
  Statement:
    id: The plan's id.
    start: The first day that it covers. Null means from the beginning.
    end: The last day that it covers. Null means until now.
    opening_balance: The balance before the first day.
    entries: The entries that were posted in those days.
  Trial:
    status: Whether it has finished.
    at: When it was started.
    report: What the draft would change. Null until it is done.
  WhatIfReport:
    plans: One for each plan.
  WhatIfPlan:
    name: The plan's name.
    measured: How many results the draft gives.
    missed_before: How many results miss under the rulebook in force.
    missed_after: How many would miss under the draft.
    results: The results that would change.
    amounts: What each money rule gives under the two.
    claims: What would become of its claims. Null unless the draft changes how they are judged.
  WhatIfResultChange WhatIfAmountChange WhatIfMove WhatIfClaim:
    label: What it is.
    before: Under the rulebook in force.
    after: Under the draft.
    causes: The edits that would fail or, if it would be accepted, those that failed.
    claims: How many claims would move this way.
  WhatIfAmount:
    amount: The dollars. Negative is a cost. Null if there is no amount.
    note: A restriction, what is missing, or that the rulebook has no such rule.
    blocked: Whether something is missing.
  WhatIfClaims:
    plan_id: The plan's id.
    files: How many files were judged again.
    judged: How many claims were judged again.
    moves: How many claims would go from one outcome to another.
    claims: The first few claims whose outcome would change.
    edits: The edits that would find more claims or fewer.
    under_older_rules: How many files had been judged under other edits than those in force.
    unread: How many files could not be read again.
  WhatIfEdit:
    edit: The edit's key.
    title: The edit's name.
    before: How many claims failed it.
    after: How many would fail it.

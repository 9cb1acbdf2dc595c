title: Findings and corrective action
description: What follows a missed standard, from the finding to the notice and the corrective action plan (CAP).
collections:
  findings: Missed standards, and other failures that the state has entered.
  notices: The state's notices of deficiency, with the plans' answers.
  caps: Corrective action plans, with every version and milestone.
  milestones: The milestones of CAPs.
  exceptions: Plans' requests to have claims left out of a measure.
  cases: The file that holds a notice and its CAP, or an exception.
  case-entries: Every step and message in the cases' timelines.
  attachments: The documents that support findings, answers, worksheets and disputes.
operations:
  GET attachments/{id}/download/: The document itself.
  GET case-entries/{id}/letter/: The letter that went with the step.
  POST findings/: Enter a finding that no result raised.
  POST findings/{id}/dismiss/: Dismiss the finding, with a reason.
  POST notices/: Send a plan a notice on some of its findings.
  POST notices/{id}/answer/: Answer the notice, for the plan.
  POST notices/{id}/decide/: Decide on the plan's answer.
  POST notices/{id}/extend/: Move the deadline, with a reason.
  POST notices/{id}/withdraw/: Withdraw the notice, with a reason.
  POST caps/{id}/propose/: Propose a new version to the other side.
  POST caps/{id}/agree/: Agree to the version that the other side proposed.
  POST caps/{id}/ask-for-changes/: Send the proposed version back, and say what to change.
  POST caps/{id}/impose/: Put the state's own version in force, with a reason.
  POST caps/{id}/keep/: End a revision, and keep the version that is in force.
  POST caps/{id}/extend/: Move the deadline, with a reason.
  POST caps/{id}/close/: Close the CAP as met or not met, with a reason.
  POST caps/{id}/withdraw/: End a CAP that never came into force.
  POST milestones/{id}/complete/: Report the milestone as done, with evidence.
  POST milestones/{id}/reopen/: Turn the plan's evidence down, with a reason.
  POST exceptions/: Ask for an exception, for the plan.
  POST exceptions/{id}/decide/: Approve or deny the exception.
  POST exceptions/{id}/withdraw/: Withdraw the request.
  POST cases/{id}/assign/: Assign the case to a reviewer.
  POST cases/{id}/messages/: Add a message to the case.
fields:
  Finding:
    title: The failure in a few words.
    description: The failure in full.
    result: The id of the result that missed. Null for an entered finding.
    latest_result: The id of the result that stands now, or null.
    status: Where the finding stands.
    raised_on: The day on which it was raised.
    notice_due: The day by which the state must send a notice, or null.
    clearance: What cleared it, if the result no longer misses.
    dismissal_reason: Why the state dismissed it.
    notice: The id of the notice that covers it, or null.
    cap: The id of the CAP that covers it, or null.
    section: The section of the contract that an entered finding cites.
    source: The drift alert, federal check or month of volume that it was raised from, if any.
  Notice Cap Exception Case:
    number: The number by which letters refer to it.
    case: The id of its case.
    turn: A count of the case's steps. Send it with a step, so that a stale one is refused.
    status: Where it stands.
    due: The deadline of whoever has the next move, or null.
    findings: The ids of the findings that it covers.
    notice: The id of the case's notice.
    cap: The id of the case's CAP, or null.
  Notice:
    area: The area of the deficiency.
    severity: How serious the state holds it to be.
    recommended_solution: What the state recommends.
    sent_at: When it was sent.
    answers: The plan's answers.
  Answer:
    at: When the plan answered.
    kind: The kind of answer.
    circumstance: The key of the acceptable circumstance that the plan claims, if any.
    text: The plan's explanation.
    starts_on: The day on which the plan's solution starts, or null.
    resolved_by: The day by which the plan will have resolved it, or null.
  Cap:
    opened_on: The day on which it was opened.
    offered: The number of the version that waits for the other side's word, or null.
    agreed: The number of the version that binds, or null.
    versions: Every version that either side proposed.
    milestones: Its milestones.
    closed_on: The day on which it was closed, or null.
    closing_reason: Why it was closed.
  CapVersion:
    number: Its number within the CAP.
    by_state: Whether the state proposed it.
    at: When it was proposed.
    note: The remark that came with it.
    terms: What it commits the plan to.
    agreed_at: When it came into force, or null.
    imposed: Whether the state put it in force by itself.
  CapTerms:
    root_cause: Why the plan fell short.
    actions: What the plan will do.
    milestones: What the plan will have done, and by when.
    targets: The rates that the plan will reach.
    target_date: The day by which the plan will comply.
  CapAction:
    action: What will be done.
    owner: Who is responsible for it.
  CapMilestoneTerm Milestone:
    cap: The id of its CAP.
    title: What is to be done.
    due: The day by which it must be done.
    evidence: What will show that it is done.
    done_on: The day on which the plan reported it done, or null.
    reopened_on: The day on which the state last turned its evidence down, or null.
  CapTarget:
    comparison: How the rate is held against the value.
  CapProgress:
    target: One of the CAP's targets.
    readings: The results that it is judged by.
  Exception:
    circumstance: The key of the acceptable circumstance, from the rulebook.
    explanation: The plan's explanation.
    requested_at: When the plan asked.
    claim_ids: The claims that it covers. None means all that fit the rest.
  Case:
    title: What the case is about.
    open: Whether it is still open.
    exception: The id of the case's exception, or null.
  CaseEntry:
    case: The id of its case.
    at: When it happened.
    by: Who did it. Null if a deadline or a run brought it about.
    event: What happened, such as `notice.sent`.
    title: What happened, in words.
    facts: Pairs of a label and a value, as they were shown at the time.
    text: The message or the reason that came with it.
    due: The deadline for the next move, as it stood after this step.
    state_only: Whether only the state sees it.
  CaseDraft:
    values: The fields that were last saved, by name, from the API or from the page's form.
    files: The names of the draft's documents.
    at: When it was last saved.
  Attachment PlanAttachment:
    name: The file's name.
    at: When it was added.

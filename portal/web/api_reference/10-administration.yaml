title: Administration
description: Plans, people, reference data and the rulebook, and the record of who did what.
collections:
  setup: The checklist of what the state has still to set up.
  plans: The managed-care plans that you may see.
  contacts: Each plan's contacts, and the addressee of the state's letters.
  mailing-addresses: Each plan's legal name and address for letters.
  people: Each person's role. A person with two roles is listed twice.
  terms: The figures in each plan's contract, such as its monthly capitation.
  reference-files: The state's enrollment, provider and other reference files.
  code-lists: The editions of the code lists that claims are checked against.
  holidays: The days that are not business days in the state.
  office: The agency's time zone and letterhead.
  rulebook-versions: The published versions of the state's rulebook.
  rulebook-draft: The state's one draft of its next rulebook.
  audit-events: The state's audit trail.
needs:
  setup: manage_state
  people: manage_people
  reference-files: state
  rulebook-draft: manage_state
  audit-events: read_audit_trail
operations:
  POST rulebook-draft/discard/: Discard the draft's changes.
  POST rulebook-draft/publish/: Publish the draft as the next version, with a reason.
  PATCH plans/{id}/: Change the plan's details.
  GET reference-files/{id}/download/: The file as it was sent.
fields:
  SetupStep:
    title: What is to be set up.
    why: Why it is needed.
    done: Whether it is done.
    optional: Whether the state can do without it.
    missing: What it still lacks.
  Plan WholePlan:
    name: The plan's name.
    start_date: The day on which its contract began, or null.
    in_production: Whether the state has approved it to send production files.
    payer_ids: The payer ids, submitter ids and NPIs by which it names itself in a file.
    extra_days: Further days on which it may send files.
    production_decisions: The state's decisions on its production status.
  ExtraDay:
    day: The day.
    reason: Why it was allowed.
  ProductionDecision:
    approved: Whether the plan was approved for production.
    reason: The state's reason.
    at: When it was decided.
  Contact:
    name: The person's name.
    title: The person's job title.
    topic: What to contact this person about.
    email: The person's e-mail address, or blank.
    phone: The person's phone number, or blank.
    is_addressee: Whether the state's letters are addressed to this person.
  MailingAddress:
    legal_name: The name in the contract, if it differs from the plan's name.
    street: The street address.
    suite: The second line of the address.
    city: The city.
    state_code: The state's postal code, such as OH.
    zip_code: The ZIP code.
  Person:
    name: The person's name. Until they accept, it is the one that the inviter typed.
    email: The person's e-mail address.
    role: The role.
    plan: The plan's code. Null for the state's staff.
    status: Whether the role is held, or how far its invitation has come.
  ContractTerm:
    term: The term's key, such as `monthly_capitation`.
    value: Its figure.
  ReferenceFile:
    plan: The plan whose members an 834 is about, where the file does not say. Otherwise null.
    kind: The kind of table, such as `enrollment`.
    name: The file's name, as it was sent.
    status: Whether it has been loaded.
    rows: How many rows were loaded.
  CodeListEdition:
    code_list: The list's key.
    title: The list's name.
    first_day: The first date of service that it judges.
    last_day: The last date of service that it judges, or null.
    codes: How many codes it has.
    layout: The layout of the file that it was read from.
  Holiday:
    day: The day.
    name: The holiday's name.
  Office:
    name: The state's name.
    agency: The agency's name.
  Letterhead:
    address: The agency's address, as letters show it.
    closing: The words that close each letter.
    has_seal: Whether the agency's seal has been uploaded.
    signer_name: The name of the person who signs letters.
    signer_title: That person's title.
    contact: Whom a plan calls or writes to with questions.
    days_to_pay: The calendar days that a letter gives a plan to pay, or null.
  RulebookVersion WholeRulebook RulebookDraft:
    number: The version's number.
    published_at: When it was published.
    reason: Why it was published.
    text: The rulebook, as YAML.
    based_on: The number of the version that the draft started from.
    revision: Send it back with a change, so that a stale one is refused.
  RuleChange Assumption:
    section: The section of the rulebook.
    key: The rule's key.
    title: The rule's name.
    what: How the rule changed.
    lines: Each setting that changed.
    clause: The clause of the contract that the rule cites.
    assumption: What the rulebook assumes where the contract is silent.
  RuleLine:
    setting: The setting's name.
    before: Its value before.
    after: Its value after.
  AuditEvent:
    at: When it happened, in UTC.
    plan: The code of the plan that it concerns, or null.
    role: The role in which it was done. Null where Planwatch did it.
    verb: What was done, such as `notice.sent`.
    about: What it was done to, in words.
    detail: Further facts, by name. Which there are depends on the verb.
    hash: The event's hash, which covers the one before it.
    state_id: The state's id, as it is hashed.
    plan_id: The plan's id, as it is hashed, or null.
    by_id: The id under `people` of whoever did it, or null.
    about_type: The type of object that it was done to.
    about_id: That object's id.
  Checkpoint TrailVerdict:
    checkpoint: Where the chain ends. Keep it outside Planwatch, to check against later.
    intact: Whether every event still matches its hash.
    fault: What is wrong, if it is not intact.

"""Every section and page of the menu, in the order shown. A new page gets its place here."""

from portal.accounts.roles import Permission
from portal.navigation.structure import Page, Section, can, has, lacks, state, vendor

HOME = Section(
    "Home",
    (Page("Home", "home", also="search*"), Page("Home", "files-home", vendor)),
)
ENCOUNTERS = Section(
    "Encounters",
    (
        Page("Submissions", "submissions", also="submission* upload* sample* template"),
        Page("Certify files", "certify-files", can(Permission.CERTIFY)),
        Page("Rejections", "rejections"),
        Page("Find encounters", "encounters", also="encounter own-encounters", own_plan=True),
        Page(
            "Encounters by plan",
            "own-encounters",
            state,
            also="encounter* pend* corrections-* clock-change",
        ),
        Page("Pends", "pends", lacks("claims-to-correct"), also="pend*", own_plan=True),
        Page("Claims to correct", "pends", has("claims-to-correct"), also="pend*", own_plan=True),
        Page("Column mappings", "mappings", also="mapping* map-columns"),
        Page("SFTP", "sftp", also="sftp-*"),
    ),
    help_for_state="guides/reviewer#oversee-what-plans-send",
    help_for_plan="guides/plan#send-encounters",
)
DATA_QUALITY = Section(
    "Data quality",
    (
        Page("All plans", "data-quality", state, also="data-quality-*"),
        Page("Overview", "data-quality-plan", also="data-quality*", own_plan=True),
        Page("Volume and lag", "data-quality-volume", own_plan=True),
        Page("Drift alerts", "data-quality-alerts", also="data-quality-alert*"),
        Page("Validation reports", "data-quality-reports", also="data-quality-report*"),
        Page("Code lists", "code-lists", also="code-list*"),
    ),
    help_for_state="reference/drift",
    help_for_plan="guides/plan#find-errors-before-cms-does",
)
FILINGS = Section(
    "Filings",
    (
        Page("Worksheets", "worksheets", has("worksheets"), also="worksheet*"),
        Page("Studies", "studies", has("studies"), also="study*"),
        Page("Reported figures", "figures", has("figures"), also="figure"),
        Page("Claims data filings", "claims-filings", has("claims-filings"), also="claims-fil*"),
        Page("Member lists", "validations", also="validation*"),
    ),
    help_for_state="guides/reviewer#review-what-plans-file",
    help_for_plan="guides/plan#file-what-the-state-requests",
)
SCORECARDS = Section(
    "Scorecards",
    (
        Page("Scorecards", "scorecards", also="scorecard* result* care-gaps"),
        Page("Finalize", "finalize-scorecards", can(Permission.RUN_MEASURES)),
        Page("All results", "results"),
        Page("Quality measures", "comparison", has("comparison")),
        Page("Baselines", "baselines", has("baselines"), also="baseline-*"),
        Page("Outages and exceptions", "exclusions", also="outage-*"),
        Page("Set standards", "standards", state, has("standards"), also="standards-*"),
        Page("Set targets", "targets", state, has("targets")),
        Page("Publish", "scorecard-publication", state, also="publication-*"),
        Page("Director's report", "director-report", state),
    ),
    help_for_state="guides/reviewer#make-a-periods-results-final",
    help_for_plan="guides/plan#check-a-result",
)
CASES = Section(
    "Cases",
    (
        Page("Notices, CAPs and exceptions", "cases", also="case-* notice* cap* exception*"),
        Page("Findings", "findings", also="finding* notice-new notices-new"),
        Page("Queue", "case-queue", can(Permission.REVIEW_CASES), also="case-queue-*"),
    ),
    help_for_state="guides/reviewer#send-a-notice",
    help_for_plan="guides/plan#answer-a-notice",
)
MONEY = Section(
    "Money",
    (
        Page("Overview", "money", also="money-*"),
        Page("Sanctions", "sanctions", also="sanction*"),
        Page("Statements", "statements", state, also="statement"),
        Page("Statement", "statement", also="statements", own_plan=True),
        Page("Federal report", "money-mcpar", state),
        Page("What if", "money-trials", state, also="money-trial"),
        Page("Money rules", "money-rules-in-force", also="money-rules"),
    ),
    help_for_state="guides/reviewer#sanction-a-plan",
    help_for_plan="guides/plan#respond-to-a-sanction",
)
PLANS = Section(
    "Plans",
    (
        Page("All plans", "plans", state, also="plan plan-*"),
        Page("Profile", "plan", also="plans plan-*", own_plan=True),
        Page("Contacts", "plan-contacts", also="plan-contact* plan-address", own_plan=True),
        Page("Contract terms", "terms", state, also="plan-terms"),
        Page("Contract terms", "plan-terms", also="terms", own_plan=True),
        Page("Reference files", "reference-files", state, also="reference-*"),
    ),
    label_for_plan="Our plan",
    help_for_state="guides/administrator#the-checklist",
    help_for_plan="guides/plan",
)
RULEBOOK = Section(
    "Rulebook",
    (
        Page("Rules", "rulebook", also="rulebook-*"),
        Page("Federal checks", "federal-check-list", also="federal-check-*"),
        Page(
            "Holidays and time zone",
            "rulebook-holidays",
            also="rulebook-holiday-* rulebook-time-zone",
        ),
        Page("Letterhead", "rulebook-letterhead", can(Permission.MANAGE_STATE)),
        Page("Letter paragraphs", "rulebook-paragraphs", can(Permission.MANAGE_STATE)),
        Page("Rule reference", "rule-reference"),
    ),
    help_for_state="guides/administrator#changing-the-rules",
    help_for_plan="reference/rulebooks",
)
ADMINISTRATION = Section(
    "Administration",
    (
        Page("Setup", "setup", can(Permission.MANAGE_STATE)),
        Page("People", "people", can(Permission.MANAGE_PEOPLE), also="role-* second-factor-reset"),
        Page("API tokens", "tokens", can(Permission.MANAGE_PEOPLE)),
        Page("Webhooks", "webhooks", can(Permission.MANAGE_PEOPLE), also="webhook*"),
        Page("Audit trail", "audit-trail", can(Permission.READ_AUDIT_TRAIL), also="audit-*"),
        Page("Background work", "work", can(Permission.OVERSEE_INTAKE), also="work-*"),
    ),
    help_for_state="guides/administrator",
    help_for_plan="guides/plan",
)
ACCOUNT = Section(
    "Your account",
    (
        Page(
            "Your account",
            "account",
            also="account_* mfa_* token-revoke invitations switch-role",
        ),
        Page("Inbox", "inbox", also="inbox-*"),
        Page("E-mail preferences", "mail-preferences"),
        Page("Calendar", "calendar"),
    ),
    primary=False,
)
HELP = Section(
    "Help",
    (
        Page("Your guide", "help"),
        Page("All topics", "help-topics"),
        Page("Glossary", "help-glossary"),
        Page("API reference", "api-docs"),
    ),
    primary=False,
)

SECTIONS = (
    HOME, ENCOUNTERS, DATA_QUALITY, FILINGS, SCORECARDS, CASES, MONEY, PLANS, RULEBOOK,
    ADMINISTRATION, ACCOUNT, HELP,
)  # fmt: skip

"""The auditor's three checks of a claims file: its volume, its mix of forms, and a sample."""

import secrets
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from django.db import transaction

from measures.filings import filing_lines, rules
from measures.filings.actions.claims_files import measured_from, require_open
from measures.filings.models import ClaimsFile, ClaimsFiling, SampledClaim
from portal import storage
from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail, todos
from portal.attachments.actions import attach
from portal.periods import Period
from portal.problems import BadInput, Conflict
from portal.rounding import half_up
from portal.warehouse import open_warehouse
from portal.web.uploads import Upload


@dataclass(frozen=True)
class Check:
    title: str
    # None while it cannot be made.
    met: bool | None
    detail: str


def checks(file: ClaimsFile, quarter: Period, rule: rules.ClaimsData) -> list[Check]:
    return [_volume(file, quarter, rule), _form_mix(file, quarter, rule), _sample(file)]


def _volume(file: ClaimsFile, quarter: Period, rule: rules.ClaimsData) -> Check:
    title = f"Volume is within {rule.volume_within_percent}% of what was filed"
    signed = ClaimsFiling.unscoped.filter(
        plan=file.plan_id, period=file.period, status=ClaimsFiling.Status.SIGNED
    )
    if not (filing := signed.order_by("version").last()):
        return Check(title, None, "The plan has not signed this half-year's form yet.")
    actual = file.totals["quarters"].get(str(quarter), {}).get("claims", 0)
    filed = filing_lines.with_totals(filing.answers)["total_count"]
    expected = Fraction(filed, 2)
    detail = (
        f"The file has {actual:,} claims adjudicated in {quarter.label}. Half of the {filed:,} on"
        f" the form is {half_up(expected):,}."
    )
    return Check(
        title,
        abs(actual - expected) * 100 <= expected * Fraction(rule.volume_within_percent),
        detail,
    )


def _professional_share(file: ClaimsFile, quarter: Period) -> Fraction | None:
    counts = file.totals["quarters"].get(str(quarter))
    both = counts and counts["professional"] + counts["institutional"]
    return Fraction(100 * counts["professional"], both) if both else None


def _form_mix(file: ClaimsFile, quarter: Period, rule: rules.ClaimsData) -> Check:
    title = f"The mix of forms is within {rule.form_mix_within_points} points of the state average"
    loaded = ClaimsFile.unscoped.filter(
        plan__state=file.plan.state_id, period=file.period, status=ClaimsFile.Status.LOADED
    )
    by_plan = {each.plan_id: each for each in loaded.order_by("pk")} | {file.plan_id: file}
    shares = [s for f in by_plan.values() if (s := _professional_share(f, quarter)) is not None]
    if (own := _professional_share(file, quarter)) is None:
        return Check(title, None, "The file does not say which form its claims came on.")
    if len(shares) < 2:
        return Check(title, None, "No other plan has sent a file to compare it with.")
    average = sum(shares, Fraction(0)) / len(shares)
    detail = (
        f"{half_up(own, 1)}% of its claims on the two uniform forms are professional. The average of"
        f" {len(shares)} plans is {half_up(average, 1)}%."
    )
    return Check(title, abs(own - average) <= Fraction(rule.form_mix_within_points), detail)


def _sample(file: ClaimsFile) -> Check:
    title = "The sampled paper claims agree with their documents"
    found = [claim.agrees for claim in file.sample.all()]
    if not found:
        return Check(title, None, "The auditor has not drawn the sample yet.")
    detail = (
        f"Of {len(found)}: {found.count(True)} agree, {found.count(False)} do not, and"
        f" {found.count(None)} are not checked yet."
    )
    return Check(title, False if False in found else None if None in found else True, detail)


def draw_sample(*, file: ClaimsFile, by: Membership) -> None:
    """The seed is secret until the draw, so no plan can know which claims to make right."""
    by.require(Permission.RECORD_STUDIES, file)
    rule, measured = require_open(file.plan, file.half), measured_from(file.plan, file.half)
    if not measured or file != ClaimsFile.in_force(file.plan, file.half):
        raise Conflict("Only the file that a measure is computed from is sampled.")
    quarter, seed = measured[1], secrets.token_hex(8)
    with open_warehouse() as warehouse:
        warehouse.view("claims", [storage.path_of(file.table)])
        rows = warehouse.rows(
            """SELECT claim_id, received_date, adjudicated_date FROM claims
               WHERE medium = 'paper' AND adjudicated_date BETWEEN $start AND $end
               ORDER BY md5($seed || claim_id) LIMIT $size""",
            start=quarter.start,
            end=quarter.end,
            seed=seed,
            size=rule.sample_size,
        )
    if not rows:
        raise Conflict(f"The file marks no claim adjudicated in {quarter.label} as paper.")
    with transaction.atomic():
        if file.locked().sample.exists():
            raise Conflict("The sample has already been drawn.")
        in_order = sorted(rows, key=lambda row: row["claim_id"])
        SampledClaim.unscoped.bulk_create(SampledClaim(claims_file=file, **row) for row in in_order)
        audit.record("claims_sample.drawn", by=by, about=file, seed=seed, claims=len(rows))
        todos.assign(
            _todo(file),
            plan=file.plan,
            to=Permission.UPLOAD,
            title=f"Send the auditor the documents for {len(rows)} sampled claims",
            url=file.get_absolute_url(),
        )


@transaction.atomic
def add_documents(*, file: ClaimsFile, documents: Sequence[Upload], by: Membership) -> None:
    by.require(Permission.UPLOAD, file)
    if not documents:
        raise BadInput.at("documents", "no_documents", "Choose at least one file.")
    file.documents.add(*(attach(upload, plan=file.plan, by=by) for upload in documents))
    audit.record("claims_sample.documented", by=by, about=file, documents=len(documents))
    todos.close(_todo(file))
    subject = f"Documents for the sampled claims have been received ({file.plan})"
    mail.tell(mail.holders(Permission.RECORD_STUDIES, file.plan), subject, file.get_absolute_url())


@transaction.atomic
def record_sample(*, file: ClaimsFile, claims: Iterable[SampledClaim], by: Membership) -> None:
    """Save what the auditor read from each claim's documents."""
    by.require(Permission.RECORD_STUDIES, file)
    file.locked().sample.bulk_update(claims, ["stamp_date", "remittance_date", "undocumented"])
    found = [claim.agrees for claim in SampledClaim.unscoped.filter(claims_file=file)]
    audit.record(
        "claims_sample.checked",
        by=by,
        about=file,
        agree=found.count(True),
        differ=found.count(False),
    )
    if None not in found:
        todos.close(_todo(file))


def _todo(file: ClaimsFile) -> str:
    return f"claims-sample:{file.plan_id}:{file.period}"

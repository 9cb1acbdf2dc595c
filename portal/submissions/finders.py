"""Find files and claims from the search box."""

from collections.abc import Iterator

from django.db.models import Case, Q, When
from django.urls import reverse

from portal.accounts.models import Plan
from portal.activity import audit
from portal.search.registry import MOST_HITS, Hit, Query, finder
from portal.submissions import store
from portal.submissions.models import Submission
from portal.submissions.store import search
from portal.wording import counted, day

# Of one plan's claims. The rest are a click away, on its page of encounters.
MOST_CLAIMS = 5


@finder("file", "Files", route="submission", order=40)
def files(query: Query) -> Iterator[Hit]:
    number = query.number_of("submission", "file") or 0
    wanted = query.in_any("name") | Q(pk=number) | Q(sha256=query.text.lower())
    found = Submission.visible_to(query.by).filter(wanted).select_related("plan")
    for file in found.order_by(Case(When(pk=number, then=0), default=1), "-pk")[: MOST_HITS + 1]:
        sent_as = ", check only" if file.dry_run else ", test" if file.test else ""
        status = "Needs certification" if file.awaits_certification else file.get_status_display()
        detail = f"{file}, received {day(file.received_on)}. {status}{sent_as}."
        yield Hit(file.name, file.get_absolute_url(), detail, file.plan)


@finder("claim", "Claims", route="encounter", order=60)
def claims(query: Query) -> list[Hit]:
    """Each plan in which something is found gets its own event in the audit trail."""
    if not query.searches_claims:
        return []
    by = query.by
    stored = Submission.visible_to(by).filter(
        status=Submission.Status.PROCESSED, dry_run=False, test=False
    )
    plans = Plan.visible_to(by).filter(pk__in=stored.values("plan"))
    found = {plan: hits for plan in plans if (hits := _claims_of(plan, query.text))}
    audit.record_each("encounters.searched", by=by, about=list(found) or [by.plan or by.state])
    if sum(map(len, found.values())) > MOST_HITS:  # a line for each plan hides none of them
        return [_all_of(plan, query.text, "Claims with this ID") for plan in found]
    return [hit for hits in found.values() for hit in hits]


def _claims_of(plan: Plan, text: str) -> list[Hit]:
    with store.open_store(plan) as stored:
        # Most plans have no such claim, and need not work out the status of every one they have.
        has_any = stored.warehouse.rows(
            """SELECT 1 FROM received
               WHERE $text IN (member_id, claim_id, billing_npi) OR encounter = $encounter LIMIT 1""",
            text=text,
            encounter=stored.encounter_of(text),
        )
        if not has_any:
            return []
        found = search.search(stored, identifier=text)
        rows = found[0 : MOST_CLAIMS + 1]
        count = found.count() if len(rows) > MOST_CLAIMS else len(rows)
    hits = [
        Hit(
            f"Claim {row['claim_id'] or 'with no ID'}",
            reverse("encounter", args=[plan.pk, row["control_number"]]),
            f"{row['standing'].label}. Member {row['member_id'] or 'not given'}, "
            f"date of service {day(row['start_date']) or 'not valid'}, "
            f"control number {row['control_number']}.",
            plan,
        )
        for row in rows[:MOST_CLAIMS]
    ]
    if count > MOST_CLAIMS:
        hits.append(_all_of(plan, text, f"See all {counted(count, 'claim')}"))
    return hits


def _all_of(plan: Plan, text: str, title: str) -> Hit:
    posted = {"listing": "encounters-list", "identifier": text}
    return Hit(title, reverse("encounters", args=[plan.pk]), plan=plan, posted=posted)

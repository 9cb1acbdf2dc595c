"""What a study offers to download, on its pages and in the API alike."""

from django.http import Http404, HttpResponseBase

from measures.studies import listings, sampling
from measures.studies.models import Step, Study
from portal.accounts.models import Membership
from portal.activity import audit
from portal.formats.tables.writer import csv_chunks
from portal.rulebooks import letters
from portal.web import responses


def parts_of(study: Study) -> list[str]:
    rows = (
        [key.replace("_", "-") for key in listings.listings_of(study)] if study.outcome_id else []
    )
    if study.extract_file:
        rows.append("extract")
    return [*rows, "sample", "frame"] if study.population else rows


def download_of(study: Study, part: str, member: Membership) -> HttpResponseBase:
    if part not in parts_of(study):
        raise Http404
    audit.record("study.downloaded", by=member, about=study, part=part)
    if part == "extract":
        return responses.download(study.extract_file, study.extract_name)
    if part == "frame":
        chunks = sampling.frame_csv(study)
    elif part == "sample":
        rows = [
            (
                r.label,
                r.member_id,
                " ".join(r.samples),
                len(r.reported),
                r.get_status_display(),
                r.due,
            )
            for r in study.records.all()
        ]
        chunks = csv_chunks(["Record", "Member", "Samples", "Encounters", "Status", "Due"], rows)
    else:
        assert study.outcome
        chunks = listings.rows_csv(
            study.outcome, listings.listings_of(study)[part.replace("-", "_")]
        )
    return responses.csv_attachment(chunks, f"study-{study.pk}-{study.period}-{part}.csv")


def letter_of(study: Study, step_id: int, member: Membership) -> HttpResponseBase:
    """The written request or second notice. Nothing that it says changes after it is sent."""
    step = study.steps.filter(pk=step_id, kind__in=Step.LETTERS).first()
    if step is None:
        raise Http404
    audit.record("study.downloaded", by=member, about=study, part=step.kind)
    name = f"study-{study.pk}-{step.kind.replace('_', '-')}.pdf"
    if step.letter:
        return responses.attachment(letters.print_stored(step.letter), name, "application/pdf")
    state = study.plan.state
    context = {
        "state": state,
        "study": study,
        "step": step,
        "sent_on": step.at.astimezone(state.zone).date(),
        "second": step.kind == Step.Kind.SECOND_NOTICE,
        "records": study.records.filter(number__in=step.records),
    }
    return responses.attachment(
        responses.pdf("studies/letter.html", context), name, "application/pdf"
    )

"""What each step of the API takes."""

from typing import Any

from rest_framework import serializers as fields

from portal.activity.models import Todo
from portal.attachments.api import DocumentsInput
from portal.wording import BOUND_WORDS
from sanctions.corrective_actions.actions import exceptions, notices
from sanctions.corrective_actions.forms.steps import reviewers_for
from sanctions.corrective_actions.models import Answer, ExceptionRequest, Finding, Notice
from sanctions.corrective_actions.proposals import MOST_ROWS
from sanctions.corrective_actions.selectors import queue_of

Input = fields.Serializer[None]


def _text(**options: Any) -> fields.CharField:
    return fields.CharField(max_length=20_000, **options)


class FindingIds(fields.ListField):
    child = fields.IntegerField(min_value=1, max_value=2**63 - 1)

    def to_internal_value(self, data: Any) -> list[Finding]:
        ids = set(super().to_internal_value(data))
        found = list(Finding.visible_to(self.context["request"].auth).filter(pk__in=ids))
        for missing in ids - {finding.pk for finding in found}:
            raise fields.ValidationError(f"There is no finding {missing}.")
        return found


class WithDocuments(Input):
    documents = DocumentsInput(required=False)


class CaseStep(Input):
    turn = fields.IntegerField(
        required=False, help_text="The `turn` that you last read. If it has moved on, 409."
    )


class CaseReason(CaseStep):
    reason = _text()


class FindingEntry(WithDocuments):
    plan = fields.CharField(help_text="The plan's code.")
    title = fields.CharField(max_length=200)
    description = _text()
    measure = fields.CharField(required=False)
    stratum = fields.CharField(required=False)
    period = fields.CharField(required=False)
    section = fields.CharField(max_length=300, required=False, help_text="Of the contract.")


class FindingDismissal(Input):
    reason = _text()


class NewNotice(WithDocuments):
    findings = FindingIds(allow_empty=False, max_length=1000)
    area = fields.CharField(max_length=200)
    severity = fields.ChoiceField(Notice.Severity.choices)
    recommended_solution = _text()


class NewNotices(Input):
    findings = FindingIds(allow_empty=False, max_length=1000, help_text="Of any number of plans.")
    severity = fields.ChoiceField(Notice.Severity.choices)
    recommended_solution = _text()


class NoticeAnswer(CaseStep, WithDocuments):
    kind = fields.ChoiceField(Answer.Kind.choices)
    text = _text()
    circumstance = fields.CharField(required=False, help_text="A key from the rulebook.")
    starts_on = fields.DateField(required=False)
    resolved_by = fields.DateField(required=False)


class NoticeDecision(CaseReason):
    decision = fields.ChoiceField(list(notices.DECISIONS))


class CaseExtension(CaseReason):
    due = fields.DateField()


class CapAction(Input):
    action = fields.CharField(max_length=1000)
    owner = fields.CharField(max_length=200)


class CapMilestoneTerm(Input):
    title = fields.CharField(max_length=300)
    due = fields.DateField()
    evidence = fields.CharField(max_length=300)


class CapTarget(Input):
    measure = fields.CharField()
    stratum = fields.CharField(required=False, allow_blank=True)
    comparison = fields.ChoiceField(list(BOUND_WORDS))
    value = fields.RegexField(r"^-?[0-9]{1,12}(\.[0-9]{1,6})?$", help_text="A decimal.")


class CapTerms(Input):
    root_cause = _text()
    actions = fields.ListField(child=CapAction(), max_length=MOST_ROWS)
    milestones = fields.ListField(child=CapMilestoneTerm(), max_length=MOST_ROWS)
    targets = fields.ListField(child=CapTarget(), max_length=MOST_ROWS, required=False)
    target_date = fields.DateField()


class CapProposal(CaseStep, CapTerms):
    note = _text(required=False, allow_blank=True)
    findings = FindingIds(required=False, max_length=1000, help_text="For the state: to take in.")


class CapImposition(CapProposal):
    note = _text(help_text="The state's reason, which goes in the letter.")


class CapDraft(CapTerms, WithDocuments):
    note = _text(required=False, allow_blank=True)


class CapChanges(CaseReason):
    findings = FindingIds(required=False, max_length=1000, help_text="Open ones to take in.")


class CapAgreement(CaseStep):
    version = fields.IntegerField()


class CapClosing(CaseReason):
    outcome = fields.ChoiceField(["met", "not_met"])


class MilestoneEvidence(Input):
    text = _text()
    documents = DocumentsInput()


class MilestoneReopening(Input):
    reason = _text()


class NewException(Input):
    circumstance = fields.CharField(help_text="A key from the rulebook.")
    explanation = _text()
    documents = DocumentsInput()
    measures = fields.ListField(child=fields.CharField(), max_length=200)
    claim_type = fields.ChoiceField(ExceptionRequest.CLAIM_TYPES, required=False)
    claim_ids = fields.ListField(child=fields.CharField(max_length=100), required=False)
    served_from = fields.DateField(required=False)
    served_to = fields.DateField(required=False)
    received_from = fields.DateField(required=False)
    received_to = fields.DateField(required=False)


class ExceptionDecision(CaseReason):
    decision = fields.ChoiceField(list(exceptions.DECISIONS))


class CaseMessage(WithDocuments):
    text = _text()
    state_only = fields.BooleanField(default=False)


class CaseAssignment(Input):
    reviewer = fields.EmailField(allow_null=True, help_text="Null returns it to the queue.")

    def validate_reviewer(self, email: str | None) -> Any:
        reviewers = reviewers_for(self.context["request"].auth)
        reviewer = reviewers.filter(person__email__iexact=email).first() if email else None
        if email and not reviewer:
            raise fields.ValidationError("No reviewer of this state has that address.")
        return reviewer


class QueueAssignment(CaseAssignment):
    items = fields.ListField(
        child=fields.IntegerField(min_value=1, max_value=2**63 - 1),
        allow_empty=False,
        max_length=1000,
        help_text="Their ids in the queue.",
    )

    def validate_items(self, ids: list[int]) -> list[Todo]:
        found = list(queue_of(self.context["request"].auth).filter(pk__in=ids))
        for missing in set(ids) - {todo.pk for todo in found}:
            raise fields.ValidationError(f"Item {missing} is not in the queue.")
        return found

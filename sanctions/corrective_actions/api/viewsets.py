"""Each step is a POST that answers with the object as it then stands."""

import json
from collections.abc import Callable
from http import HTTPStatus
from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import Http404, HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.api import ByPlan, ByPlanAndStatus
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.models import Todo
from portal.rulebooks.letter_api import previewable
from portal.web.api import OnePage, ScopedViewSet, plan_in, whole_list
from sanctions.corrective_actions import models, transitions
from sanctions.corrective_actions.actions import (
    caps,
    cases,
    drafts,
    exceptions,
    findings,
    milestones,
    notices,
)
from sanctions.corrective_actions.api import inputs, outputs
from sanctions.corrective_actions.downloads import case_file_download, letter_download
from sanctions.corrective_actions.progress import progress_of
from sanctions.corrective_actions.selectors import queue_of
from sanctions.corrective_actions.terms import Terms

_PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}


def step(name: str, act: Callable[..., Any], given: type[inputs.Input], about: str) -> Any:
    """A route that passes the object as `about`, and the request's fields, to an action."""

    def post(self: ScopedViewSet, request: Request, pk: int) -> Response:
        found = self.get_object()
        transitions.require_party(self.membership, found)
        act(by=self.membership, **{about: found}, **self.valid(given))
        return self.show(found.pk)

    post.__name__ = name.replace("-", "_")
    return extend_schema(request=given)(
        action(["post"], detail=True, url_path=name)(previewable(post))
    )


def draft_of(given: type[inputs.Input]) -> Any:
    def draft(self: ScopedViewSet, request: Request, pk: int) -> Response:
        """Your side's unsent draft. PUT replaces its fields, and adds to its documents."""
        matter = self.get_object()
        if request.method == "PUT":
            checked = given(data=request.data, partial=True)
            checked.is_valid(raise_exception=True)
            documents = checked.validated_data.pop("documents", ())
            values = json.loads(json.dumps(checked.validated_data, default=str))
            drafts.save_draft(matter=matter, values=values, documents=documents, by=self.membership)
        if not (saved := models.Draft.of(matter, self.membership)):
            raise Http404
        return Response(outputs.CaseDraftSerializer(saved).data)

    described = extend_schema(request=given(partial=True), responses=outputs.CaseDraftSerializer)
    return described(action(["get", "put"], detail=True)(draft))


def _dismiss(*, finding: models.Finding, **given: Any) -> None:
    findings.dismiss_findings(findings=[finding], **given)


def _with_terms(act: Callable[..., Any]) -> Callable[..., Any]:
    """Gather the request's fields that make up a version into the action's `terms`."""

    def gathered(**given: Any) -> None:
        terms = {name: given.pop(name) for name in Terms.model_fields if name in given}
        act(terms=Terms.model_validate(terms), **given)

    return gathered


class FindingFilter(ByPlanAndStatus):
    measure = django_filters.CharFilter()
    period = django_filters.CharFilter()


class FindingViewSet(ScopedViewSet):
    model = models.Finding
    related = ("plan__state",)
    prefetched = ("documents",)
    serializer_class = outputs.FindingSerializer
    filterset_class = FindingFilter

    dismiss = step("dismiss", _dismiss, inputs.FindingDismissal, "finding")

    @extend_schema(request=inputs.FindingEntry)
    def create(self, request: Request) -> Response:
        self.membership.require(Permission.REVIEW_CASES)
        given = self.valid(inputs.FindingEntry)
        plan = plan_in(self.membership, given.pop("plan"))
        finding = findings.enter_finding(plan=plan, by=self.membership, **given)
        return self.show(finding.pk, HTTPStatus.CREATED)


class NoticeViewSet(ScopedViewSet):
    model = models.Notice
    related = ("plan__state", "case__cap")
    prefetched = ("findings", "answers__documents")
    serializer_class = outputs.NoticeSerializer
    filterset_class = ByPlanAndStatus

    draft = draft_of(inputs.NoticeAnswer)
    answer = step("answer", notices.answer_notice, inputs.NoticeAnswer, "notice")
    decide = step("decide", notices.decide_notice, inputs.NoticeDecision, "notice")
    extend = step("extend", cases.extend_deadline, inputs.CaseExtension, "matter")
    withdraw = step("withdraw", notices.withdraw_notice, inputs.CaseReason, "notice")

    @extend_schema(request=inputs.NewNotices, responses={201: outputs.NoticeSerializer(many=True)})
    @action(["post"], detail=False, filter_backends=[], pagination_class=OnePage)
    @previewable
    def batch(self, request: Request) -> Response:
        """Send each plan one notice, on its own findings. Either all are sent or none is."""
        self.membership.require(Permission.REVIEW_CASES)
        sent = notices.send_notices(by=self.membership, **self.valid(inputs.NewNotices))
        rows = self.get_queryset().filter(pk__in=[notice.pk for notice in sent]).order_by("pk")
        response = whole_list(self.get_serializer(rows, many=True).data)
        response.status_code = HTTPStatus.CREATED
        return response

    @extend_schema(request=inputs.NewNotice)
    @previewable
    def create(self, request: Request) -> Response:
        self.membership.require(Permission.REVIEW_CASES)
        notice = notices.send_notice(by=self.membership, **self.valid(inputs.NewNotice))
        return self.show(notice.pk, HTTPStatus.CREATED)


class CapViewSet(ScopedViewSet):
    """A CAP begins when a notice is escalated."""

    model = models.Cap
    related = ("plan__state", "case__notice", "offered", "agreed")
    prefetched = ("findings", "versions__by", "milestones__documents")
    serializer_class = outputs.CapSerializer
    filterset_class = ByPlanAndStatus

    draft = draft_of(inputs.CapDraft)
    propose = step("propose", _with_terms(caps.propose_version), inputs.CapProposal, "cap")
    impose = step("impose", _with_terms(caps.impose_version), inputs.CapImposition, "cap")
    withdraw = step("withdraw", caps.withdraw_cap, inputs.CaseReason, "cap")
    ask_for_changes = step("ask-for-changes", caps.ask_for_changes, inputs.CapChanges, "cap")
    agree = step("agree", caps.agree, inputs.CapAgreement, "cap")
    extend = step("extend", cases.extend_deadline, inputs.CaseExtension, "matter")
    keep = step("keep", caps.keep_agreed_version, inputs.CaseReason, "cap")
    close = step("close", caps.close_cap, inputs.CapClosing, "cap")

    @extend_schema(responses=outputs.CapProgressSerializer(many=True))
    @action(["get"], detail=True, pagination_class=None, filter_backends=[])
    def progress(self, request: Request, pk: int) -> Response:
        """Each agreed target, with the results that stand."""
        progress = progress_of(self.get_object())
        return Response(outputs.CapProgressSerializer(progress, many=True).data)


class MilestoneViewSet(ScopedViewSet):
    model = models.Milestone
    related = ("cap__plan",)
    prefetched = ("documents",)
    serializer_class = outputs.MilestoneSerializer

    complete = step(
        "complete", milestones.complete_milestone, inputs.MilestoneEvidence, "milestone"
    )
    reopen = step("reopen", milestones.reopen_milestone, inputs.MilestoneReopening, "milestone")


class ExceptionViewSet(ScopedViewSet):
    model = models.ExceptionRequest
    related = ("plan__state", "case")
    serializer_class = outputs.ExceptionSerializer
    filterset_class = ByPlanAndStatus

    decide = step("decide", exceptions.decide_exception, inputs.ExceptionDecision, "exception")
    withdraw = step("withdraw", exceptions.withdraw_exception, inputs.CaseReason, "exception")

    @extend_schema(request=inputs.NewException)
    def create(self, request: Request) -> Response:
        self.membership.require(Permission.ANSWER_NOTICES)
        asked = exceptions.request_exception(by=self.membership, **self.valid(inputs.NewException))
        return self.show(asked.pk, HTTPStatus.CREATED)

    def get_serializer(self, *args: Any, **options: Any) -> Any:
        shown = args[0] if options.get("many") else args[:1]
        with_claims = [asked for asked in shown if asked.claim_ids]
        audit.record_each("exception.claims_viewed", by=self.membership, about=with_claims)
        return super().get_serializer(*args, **options)


class CaseViewSet(ScopedViewSet):
    """A notice with the CAP that it may become, or an exception. `case-entries` has its timeline."""

    model = models.Case
    related = ("plan__state", "notice", "cap", "exception")
    serializer_class = outputs.CaseSerializer
    filterset_class = ByPlan

    assign = step("assign", cases.assign_case, inputs.CaseAssignment, "case")

    @extend_schema(request=inputs.CaseMessage, responses={201: outputs.CaseEntrySerializer})
    @action(["post"], detail=True)
    def messages(self, request: Request, pk: int) -> Response:
        case = self.get_object()
        entry = cases.post_message(case=case, by=self.membership, **self.valid(inputs.CaseMessage))
        return Response(outputs.CaseEntrySerializer(entry).data, HTTPStatus.CREATED)

    @extend_schema(responses=_PDF)
    @action(["get"], detail=True)
    def file(self, request: Request, pk: int) -> HttpResponseBase:
        """The timeline as both sides see it."""
        return case_file_download(self.get_object(), self.membership)


class EntryFilter(django_filters.FilterSet):
    case = django_filters.NumberFilter(min_value=1, max_value=2**63 - 1)
    event = django_filters.CharFilter()


class EntryViewSet(ScopedViewSet):
    model = models.Entry
    related = ("case__plan", "by__person", "by__plan", "by__state")
    prefetched = ("documents",)
    serializer_class = outputs.CaseEntrySerializer
    filterset_class = EntryFilter

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def letter(self, request: Request, pk: int) -> HttpResponseBase:
        return letter_download(self.get_object(), self.membership)


class QueueViewSet(ScopedViewSet):
    """What waits for a reviewer, whoever has it. Nobody else sees any of it."""

    model = Todo
    related = ("plan__state", "assignee__person")
    serializer_class = outputs.QueuedSerializer
    filterset_class = ByPlan

    assign = step("assign", cases.assign_work, inputs.CaseAssignment, "todo")

    @extend_schema(request=inputs.QueueAssignment, responses=outputs.QueuedSerializer(many=True))
    @action(
        ["post"], detail=False, url_path="assign-all", filter_backends=[], pagination_class=OnePage
    )
    def assign_all(self, request: Request) -> Response:
        """Assign several items to one reviewer. Either all are assigned or none is."""
        self.membership.require(Permission.REVIEW_CASES)
        given = self.valid(inputs.QueueAssignment)
        assignments = dict.fromkeys(given["items"], given["reviewer"])
        cases.assign_all(assignments=assignments, by=self.membership)
        rows = self.get_queryset().filter(pk__in=[todo.pk for todo in assignments]).order_by("pk")
        return whole_list(self.get_serializer(rows, many=True).data)

    def get_queryset(self) -> QuerySet[Todo]:
        visible = super().get_queryset()
        if self.membership is None or Permission.REVIEW_CASES not in self.membership.can:
            return visible.none()
        return visible.filter(pk__in=queue_of(self.membership))

"""Live corrective action work for the synthetic states, at a different stage for each plan."""

from datetime import timedelta

from demo.stage import Stage
from measures.exclusions import excusable
from portal.accounts.roles import Role
from portal.rulebooks.models import rules_of
from portal.web.uploads import Upload
from sanctions.corrective_actions import proposals
from sanctions.corrective_actions.actions import caps, cases, exceptions, milestones, notices
from sanctions.corrective_actions.models import Cap, Finding, Notice
from sanctions.corrective_actions.terms import Terms


def _paper(name: str) -> Upload:
    return Upload.of(f"{name}.txt", b"A synthetic document, standing in for the real one.\n")


class PlanStory:
    def __init__(self, stage: Stage, code: str) -> None:
        self.today, self.plan = stage.today, stage.plan(code)
        self.reviewer = stage.member(Role.STATE_REVIEWER)
        self.officer = stage.member(Role.PLAN_COMPLIANCE_OFFICER, code)

    def notice(self, measure: str, severity: str, solution: str) -> Notice | None:
        found = Finding.unscoped.filter(plan=self.plan, measure=measure, status=Finding.Status.OPEN)
        if not found:
            return None
        return notices.send_notice(
            findings=list(found),
            area=rules_of(self.plan.state).measures[measure].title,
            severity=severity,
            recommended_solution=solution,
            by=self.reviewer,
        )

    def answer(self, notice: Notice, text: str) -> None:
        done = self.today + timedelta(days=60)
        notices.answer_notice(
            notice=notice, kind="solution", text=text, resolved_by=done, by=self.officer
        )

    def escalated(self, notice: Notice, answer: str) -> Cap:
        self.answer(notice, answer)
        reason = "The answer names no cause and nobody who is responsible."
        notices.decide_notice(notice=notice, decision="escalate", reason=reason, by=self.reviewer)
        return Cap.unscoped.get(case=notice.case)

    def terms(self, cap: Cap, days: int) -> Terms:
        steps = [
            ("Feed restored", 0, "The transfer log"),
            ("Backlog sent to the state", days // 3, "The receipt for the file"),
            ("Monthly reconciliation in place", days // 2, "The first signed reconciliation"),
        ]
        return Terms.model_validate(
            proposals.starting_point(cap)
            | {
                "root_cause": "Our vendor changed its file layout, and our loader dropped the new "
                "files without raising an alarm.",
                "actions": [
                    {"action": "Mend the loader and send the backlog", "owner": "Data manager"},
                    {"action": "Reconcile with the vendor each month", "owner": "Vendor manager"},
                ],
                "milestones": [
                    {"title": title, "due": self.today + timedelta(after), "evidence": evidence}
                    for title, after, evidence in steps
                ],
                "target_date": self.today + timedelta(days),
            }
        )


def _ohio(stage: Stage) -> None:
    solution = "Find out why these encounters fell, and send any that are missing."
    PlanStory(stage, "KESTREL").notice("volume.behavioral_health", "moderate", solution)
    story = PlanStory(stage, "TAMARACK")
    if notice := story.notice("volume.vision", "moderate", solution):
        cap = story.escalated(notice, "We are looking into it with our vision vendor.")
        caps.propose_version(cap=cap, terms=story.terms(cap, 180), by=story.officer)
        note = "The shortfall is too large to run for two more quarters."
        caps.propose_version(cap=cap, terms=story.terms(cap, 90), note=note, by=story.reviewer)
        note = "We could accept 120 days if the backlog comes first."
        cases.post_message(case=cap.case, text=note, state_only=True, by=story.reviewer)


def _oregon(stage: Stage) -> None:
    story = PlanStory(stage, "BASALT")
    if notice := story.notice("pends_overdue", "high", "Correct every claim pended over 63 days."):
        cap = story.escalated(notice, "We will correct the claims as staff become free.")
        text = "We will not be proposing a corrective action plan for these claims."
        cases.post_message(case=cap.case, text=text, by=story.officer)
        reason = "The plan has declined to propose one, and the claims are still pended."
        caps.close_cap(cap=cap, outcome="not_met", reason=reason, by=story.reviewer)

    story = PlanStory(stage, "FERNHILL")
    if notice := story.notice("late", "moderate", "Send each encounter within 180 days."):
        cap = story.escalated(notice, "A vendor held a batch back. We have spoken to them.")
        caps.propose_version(cap=cap, terms=story.terms(cap, 120), by=story.officer)
        caps.agree(cap=cap, version=1, by=story.reviewer)
        milestones.complete_milestone(
            milestone=cap.milestones.earliest("due"),
            text="The loader reads the new layout.",
            documents=[_paper("transfer-log")],
            by=story.officer,
        )

    if "late" in excusable(rules_of(stage.state)):
        exceptions.request_exception(
            circumstance="system_changes",
            explanation="We are moving to a new claims system, which will hold up older claims.",
            documents=[_paper("migration-schedule")],
            measures=["late"],
            served_from=stage.today - timedelta(days=170),
            served_to=stage.today - timedelta(days=140),
            by=PlanStory(stage, "OSPREY").officer,
        )


def _any_state(stage: Stage) -> None:
    waiting = Finding.unscoped.filter(plan__state=stage.state, status=Finding.Status.OPEN)
    if finding := waiting.exclude(result=None).first():
        story = PlanStory(stage, finding.plan.code)
        if notice := story.notice(finding.measure, "moderate", "Find the cause, and mend it."):
            story.answer(notice, "We have traced this to one subcontractor, who is mending it.")


def tell(stage: Stage) -> None:
    {"ohio": _ohio, "oregon": _oregon}.get(stage.state.slug, _any_state)(stage)

"""Short ways to bring a case to each stage, through the product's own actions."""

from datetime import timedelta

from portal.activity.models import AuditEvent
from portal.activity.notifications import todos
from portal.web.uploads import Upload
from sanctions.corrective_actions import proposals
from sanctions.corrective_actions.actions import caps, findings, milestones, notices
from sanctions.corrective_actions.models import Cap, Finding
from sanctions.corrective_actions.terms import Terms

# How a to-do names a finding that a reviewer entered on the first day of a test.
ENTERED = "Finding of Dec 31, 2016"


def document(name="proof.txt"):
    return Upload.of(name, f"The text of {name}".encode())


def now(row):
    return type(row).unscoped.get(pk=row.pk)


def due_from(world, role, number=1):
    """The title and date of each thing that cases ask of that person."""
    due = todos.due_from(world.member(role, number=number))
    ours = [todo for todo in due if todo.key.startswith(("case:", "findings:"))]
    return [(todo.title, str(todo.due)) for todo in ours]


def audited(row):
    events = AuditEvent.unscoped.filter(about_type=row._meta.label_lower, about_id=row.pk)
    return [event.verb for event in events.order_by("pk")]


def raised(measure, period="2016Q3"):
    return Finding.unscoped.get(measure=f"volume.{measure}", period=period, plan__code="A")


def finding(world, title="Files are missing", plan="A", **about):
    return findings.enter_finding(
        plan=world.plans[plan],
        title=title,
        description="Found in review.",
        by=world.member("reviewer"),
        **about,
    )


def notice(world, *found):
    return notices.send_notice(
        findings=found or [finding(world)],
        area="Encounter data",
        severity="moderate",
        recommended_solution="Send what is missing.",
        by=world.member("reviewer"),
    )


def answer(world, sent, **given):
    solution = {"kind": "solution", "text": "We will.", "resolved_by": world.state.today()}
    notices.answer_notice(notice=sent, by=world.member("compliance"), **solution | given)
    return now(sent)


def decide(world, sent, decision, **given):
    notices.decide_notice(
        notice=sent, decision=decision, reason="As discussed.", by=world.member("reviewer"), **given
    )
    return now(sent)


def requested_cap(world, *found):
    sent = notice(world, *found)
    decide(world, answer(world, sent), "escalate")
    return Cap.unscoped.get(case=sent.case)


def terms(world, cap, **changes):
    """One milestone 30 days out, and a target date 90 days out."""
    today = world.state.today()
    measured = [f for f in cap.findings.all() if f.measure and not f.result]
    targets = [
        {"measure": f.measure, "stratum": f.stratum, "comparison": "at_least", "value": "10"}
        for f in measured
    ]
    return Terms.model_validate(
        {
            "root_cause": "The vendor's feed stopped.",
            "actions": [{"action": "Restart the feed", "owner": "Data manager"}],
            "milestones": [
                {"title": "Feed restored", "due": today + timedelta(30), "evidence": "Job log"}
            ],
            "targets": proposals.starting_point(now(cap))["targets"] or targets,
            "target_date": today + timedelta(90),
        }
        | changes
    )


def propose(world, cap, role="compliance", findings=(), **changes):
    proposed = terms(world, cap, **changes)
    return caps.propose_version(cap=cap, terms=proposed, findings=findings, by=world.member(role))


def active_cap(world, *found, **changes):
    cap = requested_cap(world, *found)
    propose(world, cap, **changes)
    caps.agree(cap=cap, version=1, by=world.member("reviewer"))
    return now(cap)


def close(world, cap, outcome):
    caps.close_cap(cap=cap, outcome=outcome, reason="Reviewed.", by=world.member("reviewer"))
    return now(cap)


def set_options(world, **options):
    """Change the rulebook's `corrective_action` part. With no options, remove it."""

    def change(rules):
        part = rules.pop("corrective_action")
        if options:
            rules["corrective_action"] = part | options

    world.amend(change)


def impose(world, cap, note="The plan offered nothing.", **changes):
    imposed = terms(world, cap, **changes)
    return caps.impose_version(cap=cap, terms=imposed, note=note, by=world.member("reviewer"))


def complete(world, milestone):
    milestones.complete_milestone(
        milestone=milestone, text="Done.", documents=[document()], by=world.member("compliance")
    )

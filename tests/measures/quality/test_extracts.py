"""What one plan's run finds in another's files is kept only for as long as it is true."""

from measures.engine.cohorts import extracts
from tests.measures.scored import keep_only
from tests.support.claims import visit
from tests.support.world import span


def test_another_plans_files_are_read_again_only_when_it_has_sent_more(minnesota, monkeypatch):
    keep_only(minnesota, "lead_screening")
    child = {"population": "FC_MA", "born": "2011-03-15"}
    minnesota.enroll(
        *(span(name, "2013-04-01", **child) for name in ("ONE", "TWO")),
        *(span(name, "2012-01-01", "2013-03-31", plan="B", **child) for name in ("ONE", "TWO")),
    )
    opened, open_plan_data = [], extracts.open_plan_data
    monkeypatch.setattr(
        extracts, "open_plan_data", lambda *given: opened.append(1) or open_plan_data(*given)
    )

    def after_sending(member, served, code, plan):
        minnesota.submit(visit(member, served, code), plan=plan, received="2013-08-01")
        return minnesota.fraction("lead_screening", "2013"), len(opened)

    assert after_sending("ONE", "2013-02-02", "83655", "B") == ((1, 2), 1)
    assert after_sending("ONE", "2013-05-05", "99213", "A") == ((1, 2), 1)
    assert after_sending("TWO", "2013-02-02", "83655", "B") == ((2, 2), 2)
    # Plan A's own run left what plan B asks of it.
    minnesota.run("2013", plan="B")
    assert len(opened) == 2

from portal.submissions import store
from tests.support.claims import dental


def test_a_page_of_pends_is_remembered_only_until_something_changes(oregon, clock, monkeypatch):
    opened, open_store = [], store.open_store
    monkeypatch.setattr(store, "open_store", lambda plan: opened.append(plan) or open_store(plan))

    def days_left(plan="A"):
        page = oregon.api("submitter", plan).get("/api/v1/pends/").json()
        return [row["days_left"] for row in page["results"]]

    oregon.enroll("M1")
    oregon.submit(dental("X1"))
    opened.clear()
    (left,) = days_left()
    assert days_left() == [left] and len(opened) == 1
    assert days_left("B") == []
    oregon.submit(dental("X2"))
    assert days_left() == [left, left]
    clock("2017-01-01")
    assert days_left() == [left - 1, left - 1]

import re

from django.core.files.uploadedfile import SimpleUploadedFile

from demo.synthetic import files
from portal.submissions import actions
from portal.submissions.models import Submission
from tests.support.claims import visit
from tests.support.dialogs import review


def table(name, *claims):
    return SimpleUploadedFile(name, files.table(row for rows in claims for row in rows))


def test_files_go_in_order_of_name_and_each_has_its_own_outcome(ohio):
    ohio.enroll("M1")
    original = visit(id="K1")
    chosen = [
        table("Part10.csv", visit(id="K1", code="99214", frequency_code="7")),
        SimpleUploadedFile("part3.exe", b"text"),
        table("part2.csv", original),
        SimpleUploadedFile("part4.csv", b""),
        table("part5.csv", original),
    ]
    browser = ohio.browser("vendor")
    answer = browser.post("/submissions/new/", {"file": chosen})
    ohio.finish()

    stored = Submission.unscoped.order_by("pk").values_list("name", "status", "accepted")
    assert list(stored) == [
        ("part2.csv", "processed", 1),
        ("part4.csv", "refused", 0),
        ("Part10.csv", "processed", 1),
    ]
    rows = browser.get(answer.url).text.split("<tbody>")[1].split("<tr>")[1:]
    outcomes = [
        "Needs certification",
        "Not received",
        "Refused",
        "Already sent",
        "Needs certification",
    ]
    assert [outcome in row for outcome, row in zip(outcomes, rows, strict=True)] == [True] * 5

    sent = {"files": [table("z.csv", visit()), table("a.bat", visit()), table("b.csv", original)]}
    answered = ohio.api("vendor").post("/api/v1/submissions/batch/", sent).json()["outcomes"]
    assert [(each["name"], each["changed"], bool(each["problem"])) for each in answered] == [
        ("z.csv", True, False),
        ("a.bat", False, True),
        ("b.csv", False, False),
    ]


def test_a_file_that_reports_no_payment_is_not_certified_as_zero_dollars(ohio):
    ohio.enroll("M1")
    file = ohio.submit(visit(paid_amount=""), by=ohio.member("submitter"))
    form = {"selected": [f"{file.pk}:{file.sha256}"], "title": "CFO", "attest": "on"}

    page = review(ohio.browser("certifier"), "/submissions/certify/", form).text

    assert "1 claim, with no payment reported." in page


def test_a_certifier_attests_to_exactly_the_files_that_were_shown(ohio):
    ohio.enroll("M1")
    submitter, browser = ohio.member("submitter"), ohio.browser("certifier")

    def send(name, *paid):
        claims = [visit(served=f"2016-07-{day}", paid_amount=amount) for day, amount in paid]
        return ohio.submit(*claims, name=name, by=submitter)

    july = send("july.csv", ("01", "1000.25"), ("31", "234.25"))
    withdrawn, unselected = send("wrong.csv", ("02", "5")), send("other.csv", ("03", "7"))
    page = browser.get("/submissions/certify/").text
    assert "$1,234.50" in page and "Jul 1, 2016 to Jul 31, 2016" in page
    assert "july.csv: 2 claims, $1,234.50 paid" in browser.get(july.get_absolute_url()).text
    shown = re.findall(r'name="selected"\s+value="([^"]+)"', page)
    form = {"selected": shown[:2], "title": "CFO", "attest": "on"}
    assert "3 claims, $1,239.50" in review(browser, "/submissions/certify/", form).text

    actions.withdraw(submission=withdrawn, by=submitter)
    assert browser.post("/submissions/certify/", form | {"attest": ""}).status_code == 200
    page = browser.post("/submissions/certify/", form | {"selected": []}).text
    assert "Select at least one file." in page
    assert ohio.browser("submitter").post("/submissions/certify/", form).status_code == 403
    page = browser.post("/submissions/certify/", form, follow=True).text
    assert "You certified 1 file: july.csv." in page
    assert "wrong.csv was not certified. This file was withdrawn." in page
    certified = Submission.unscoped.exclude(certified_at=None)
    assert list(certified.values_list("name", "certifier_title")) == [("july.csv", "CFO")]

    def by_api(sha256, plan="A"):
        body = {"files": [{"id": unselected.pk, "sha256": sha256}], "title": "CFO"}
        answer = ohio.api("certifier", plan).post(
            "/api/v1/submissions/certify-batch/", body, "application/json"
        )
        return answer.json()["outcomes"][0]["changed"]

    (listed,) = ohio.api("certifier").get("/api/v1/submissions/uncertified/").json()["files"]
    assert (listed["name"], listed["paid"]) == ("other.csv", "7.00")
    digest = listed["sha256"]
    assert [by_api(july.sha256), by_api(digest, plan="B"), by_api(digest)] == [False, False, True]

"""A plan's daily files, in which claims repeat, correct, replace and void those of earlier days."""

import hashlib
import random
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from demo.synthetic import files
from demo.synthetic.claims import Claim, Line
from portal.submissions.models import control_prefix_of
from tests.support.claims import NPI, OTHER_NPI

MEMBERS = [f"0M{number}" for number in range(4)]
FIRST_DAY = date(2016, 9, 28)
_TYPES = {"837": "professional", "ncpdp": "pharmacy"}


class TangledFiles:
    """`next_file` takes 837, ncpdp, csv, or short for a table with fewer columns."""

    def __init__(self, seed):
        self.pick, self.count = random.Random(seed), 0
        # Each claim that was sent, with its control number.
        self.sent = []

    def next_file(self, kind, day, **options):
        self.count += 1
        claims = []
        for _ in range(30):
            claims.append(self._claim(_TYPES.get(kind), [*self.sent, *((c, c.id) for c in claims)]))
        if kind in _TYPES:
            content = files.edi(claims, sent=day, **{"number": self.count} | options)
        else:
            content = files.table(row for claim in claims for row in self._rows(claim, kind))
        prefix = control_prefix_of(hashlib.sha256(content).hexdigest(), False, None)
        self.sent += [(claim, f"{prefix}{n:07}") for n, claim in enumerate(claims, 1)]
        return content

    def _claim(self, claim_type, sent):
        pick = self.pick
        earlier = [each for each in sent if claim_type in (None, each[0].type)]
        new_id, chance = f"C{self.count}-{pick.randrange(60)}", pick.random()
        if chance < 0.35 or not earlier:
            return self._new(pick.choice([new_id, new_id, "SAME"]), claim_type)
        claim, control_number = pick.choice(earlier)
        claim = replace(claim, id=pick.choice([claim.id, claim.id, new_id]))
        if chance < 0.5:
            return claim
        if chance < 0.7:
            return replace(claim, frequency="1", original="", member=pick.choice(MEMBERS))
        named = pick.choice([claim.id, control_number, control_number, "NEVER-SENT"])
        return replace(claim, frequency=pick.choice("778"), original=named, diagnoses=["R05"])

    def _new(self, claim_id, claim_type):
        pick = self.pick
        claim_type = claim_type or pick.choice(["professional", "dental"])
        line = Line(pick.choice(["99213", "99214"]), paid=Decimal(pick.choice([0, 60])))
        if claim_type == "pharmacy":
            line = Line(ndc="00002323030", rx_number=str(pick.randrange(1, 9)))
        return Claim(
            claim_id,
            claim_type,
            pick.choice([*MEMBERS, "M1", "STRANGER", "STRANGER"]),
            FIRST_DAY + timedelta(pick.choice([-300, -60, -30, -2, 1, 3])),
            [line] * (1 if claim_type == "pharmacy" else pick.randint(1, 2)),
            paid_on=FIRST_DAY + timedelta(pick.choice([0, 10, 34])),
            billing=pick.choice([NPI, OTHER_NPI, "999999"]),
        )

    def _rows(self, claim, kind):
        rows, chance = list(files.rows_of(claim)), self.pick.random()
        if chance < 0.1:
            rows = [
                row | {"paid_amount": -row["paid_amount"], "charge_amount": -100} for row in rows
            ]
        elif chance < 0.15:
            rows[-1] |= self.pick.choice([{"paid_amount": "lots"}, {"member_id": "OTHER"}])
        elif chance < 0.2:
            rows[0]["claim_id"] = ""
        names = _COLUMNS[:-2] if kind == "short" else _COLUMNS
        return [{name: row.get(name) for name in names} for row in rows]


_COLUMNS = (
    "claim_id", "claim_type", "member_id", "member_first_name", "member_last_name", "billing_npi",
    "claim_start_date", "dispensing_date", "hcpcs_code", "ndc_code", "rx_number", "charge_amount",
    "paid_amount", "paid_date", "service_unit_quantity", "frequency_code", "original_claim_id",
    "diagnosis_code_1", "claim_line_number",
)  # fmt: skip

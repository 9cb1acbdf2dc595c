"""The bulk reader of 837s must stage exactly what the plain parser does."""

import random

import pyarrow.parquet as pq
import pytest

from portal.formats import parser_process
from portal.formats.documents import documents_in
from portal.formats.reading import Reading
from portal.formats.x12 import scanner
from portal.formats.x12.bulk.reading import parse_in_bulk
from portal.formats.x12.claims import ClaimParser, parse_pieces
from portal.formats.x12.pieces import EnvelopeWalk
from tests.portal.formats.test_public_samples import manifest
from tests.support import edi

PAYER = (
    "SBR*P*18*******HM~AMT*D*60~OI***Y***Y~NM1*IL*1*DOE*JO****MI*M1~NM1*PR*2*OUR PLAN*****PI*PLAN1~"
)
PAYMENT = "SVD*PLAN1*60*HC:99213**1~CAS*CO*45*40~DTP*573*D8*20160720~"
CLAIMS = {
    edi.P: [
        f"CLM*C1*100***11:B:1~HI*ABK:J069~{PAYER}LX*1~SV1*HC:99213*100*UN*1~DTP*472*D8*20160710~{PAYMENT}",
        "CLM*C2*150***22:B:7*Y~DTP*431*D8*20160701~DTP*435*D8*20160709~DTP*050*D8*20160712~CN1*02~"
        "AMT*F5*2~REF*F8*C1~REF*D9*X~NTE*ADD*NOTE~HI*ABK:J069*ABF:I10**ABF:E119~HI*BG:A1~HCP*02*90~"
        "NM1*DN*1*WHO*A****XX*1245319599~NM1*82*1*ÑU*B****XX*1234567893~PRV*PE*PXC*207Q00000X~"
        "REF*G2*77~NM1*77*2*SITE*****XX*1999999984~N3*2 ST~N4*X*OH*43215~"
        "SBR*P*18*******HM~CAS*CO*45*10**253*1*1~CAS*OA*23*5~AMT*D*80~AMT*EAF*0~"
        "NM1*PR*2*OUR PLAN*****PI*plan1~DTP*573*D8*20160721~REF*F8*OWN2~NM1*82*1~"
        "LX*1~SV1*HC:J0696:25::59:GT:WORDS*100*UN*2*11~DTP*472*RD8*20160710-20160711~"
        "DTP*471*D8*20160701~CN1*05~REF*6R*1~HCP*02*70.5~LIN**N4*00002323030~REF*XZ*00123~"
        "NM1*82*1*C*D****XX*1245319599~NM1*DN*1*E*F****XX*1999999984~SVD*plan1*0~CAS*CO*24*100~"
        "LX*2~SV1*HC:36415*50*UN*1~DTP*472*D8*20160710~SVD*plan1*0.00~AMT*EAF*0~",
        f"CLM*C3*9***11:B:8~CN1*5~HI*BK:4659*BF:4019~{PAYER}LX*1~SV1*HC:99213*9~DTP*472*D8*20150710~",
    ],
    edi.I: [
        "CLM*C1*900***11:A:1~DTP*096*TM*1130~DTP*434*RD8*20160701-20160703~DTP*435*DT*201607010830~"
        f"CL1*1*1*1~HI*ABK:J189:::::::Y~HI*DR:93~HI*BBR:0BH17EZ:D8:20160701*BBQ:5A1945Z~NM1*71*1*A~{PAYER}"
        f"LX*1~SV2*0120**800*DA*2~{PAYMENT}LX*2~SV2*0450*HC:99284:25*100*UN*1~DTP*472*D8*20160701~"
    ],
    edi.D: [
        f"CLM*C1*80***11:B:1~DTP*472*D8*20160710~{PAYER}LX*1~SV3*AD:D2140*80~TOO*JP*3*M:O~TOO*JP*4~"
        f"{PAYMENT}LX*2~SV3*AD:D0120*0*11***2~"
    ],
}
PROVIDER = (
    "PRV*BI*PXC*261Q00000X~NM1*85*2*CLINIC*****XX*1234567893~N4*X*OH*432150000~NM1*87*2~N4*Y*OH*1~"
)
ODD_SEGMENTS = (
    "SBR*S*18*******MB NM1*PR*2*MEDICARE*****PI*CMS SVD*CMS*5 SVD*PLAN1*1 CAS*PR*3*2 CAS*CO CAS*CO*45*1***2 "
    "AMT*D*1 DTP*573*D8*20160801 DTP*472*D8*20160801 DTP*435*D8*2016070112 REF*F8*Z REF*G2*9 REF*2U*PLAN1 "
    "HI*ABK:I10 HI*BF:4019 HI*ABF HI*DR NM1*82*1*X NM1*QC*1*KID NM1*41*2*X*****46*CMS NM1*85*2*X LX*9 LX "
    "SV1*ER:1*1 SV2*0001**5 SV3*AD:D1110*1**10 TOO*JO*1 LIN**EN*1 HCP*02*x CN1*05 PRV*PE*PXC CL1*3 "
    "CUR*85*USD XYZ*1 N3 DMG*D8*20000101*M BHT*0019 CLM*C9*1***1:B:1"
).split()
ODD_VALUES = ["", " ", "0", "1", "3", "8", "PR", "TM", "PLAN1", "a:b", "ABK:", "11>B>1", "05:A:1"]


def levels_of(guide, subscribers):
    """Return each HL loop as a list of segments. A provider has five subscribers."""
    levels = []
    for number in range(subscribers):
        if number % 5 == 0:
            levels.append(f"HL*P{number}**20*1~{PROVIDER}")
        claims = CLAIMS[guide]
        levels.append(
            f"HL*S{number}*P{number // 5 * 5}*22*0~SBR*S*18*******MC~NM1*IL*1*DOE*JO*Q***MI*M{number}~"
            f"N4*X*OH*1~DMG*D8*19900101*F~NM1*PR*2*STATE*****PI*ST1~{claims[number % len(claims)]}"
            + (claims[0] if number % 4 == 0 else "")
        )
    return [level.split("~")[:-1] for level in levels]


def file_of(guide, *sets):
    bodies = (edi.HEADING + "".join(f"{s}~" for level in levels for s in level) for levels in sets)
    written = (edi.transaction_set(body, f"{n:04}", guide) for n, body in enumerate(bodies, 1))
    return edi.interchange(edi.group(*written, guide=guide))


def staged_by(parse, content, folder, plan_ids=frozenset()):
    """Return what it says of each set, and the rows. A blank is the same as no value."""
    folder = folder / parse.__name__
    folder.mkdir()
    (path := folder / "upload").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    (document,) = documents_in(path, "file", folder)
    pieces = [p for p in EnvelopeWalk(document, Reading().add_unit, plan_ids) if p.kind != "834"]
    facts = parse(pieces, 7, folder) if pieces else []
    return facts, {
        part.name: [{k: v for k, v in row.items() if v} for row in pq.read_table(part).to_pylist()]
        for part in folder.glob("*.parquet")
    }


@pytest.fixture
def read_plainly(monkeypatch):
    """The ids of the HL loops that the bulk reader hands to the plain parser."""
    levels, read = [], ClaimParser.read_apart

    def noting(self, segments, *rest):
        levels.append(segments[0].split(scanner.ELEMENT)[1])
        read(self, segments, *rest)

    monkeypatch.setattr(ClaimParser, "read_apart", noting)
    return levels


@pytest.mark.parametrize("guide", CLAIMS)
@pytest.mark.parametrize("plan_ids", [frozenset(), frozenset(["PLAN1"])])
def test_ordinary_claims_need_no_plain_parser(guide, plan_ids, tmp_path, read_plainly, monkeypatch):
    monkeypatch.setattr(scanner, "CHUNK_BYTES", 3000)
    content = file_of(guide, levels_of(guide, 40), levels_of(guide, 1), levels_of(guide, 6))

    facts, rows = staged_by(parse_in_bulk, content, tmp_path, plan_ids)

    assert (facts, rows) == staged_by(parse_pieces, content, tmp_path, plan_ids)
    assert len(facts) > 3 and len(rows["claims-0000007.parquet"]) == 50 + 2 + 8
    assert read_plainly == []


def test_only_a_subscriber_with_an_odd_claim_is_read_plainly(tmp_path, read_plainly):
    levels = levels_of(edi.P, 10)
    levels[8] += ["CAS*PR*3*2"]
    content = file_of(edi.P, levels)

    assert staged_by(parse_in_bulk, content, tmp_path) == staged_by(parse_pieces, content, tmp_path)
    assert read_plainly == ["P5", "S6"]


def damage(level, chance):
    """Drop, repeat, move, add or change one segment after the claim's start."""
    first = next(at for at, segment in enumerate(level) if segment.startswith("CLM"))
    at, way = chance.randrange(first + 1, len(level)), chance.randrange(6)
    if way == 0:
        del level[at]
    elif way == 1:
        level.insert(chance.randrange(first + 1, len(level) + 1), level[at])
    elif way == 2:
        level.insert(chance.randrange(first + 1, len(level)), level.pop(at))
    elif way == 3:
        level.insert(at + 1, chance.choice(ODD_SEGMENTS))
    else:
        elements = level[at := chance.randrange(first, len(level))].split("*")
        changed = chance.randrange(1, len(elements) + 1)
        elements[changed : changed + 1 if way == 4 else None] = [chance.choice(ODD_VALUES)]
        level[at] = "*".join(elements)


@pytest.mark.parametrize("guide", CLAIMS)
def test_damaged_claims_are_staged_as_the_plain_parser_stages_them(guide, tmp_path, read_plainly):
    chance, levels = random.Random(guide), levels_of(guide, 1500)
    for level in levels:
        for _ in range(chance.randrange(3) if level[0].startswith("HL*S") else 0):
            damage(level, chance)
    content = file_of(guide, levels)

    assert staged_by(parse_in_bulk, content, tmp_path) == staged_by(parse_pieces, content, tmp_path)
    assert 300 < sum(level.startswith("S") for level in read_plainly) < 900


@pytest.mark.parametrize(
    ("level", "at", "instead"),
    [
        (0, 0, "HL*P0**21*1"),
        (0, 0, "HL***20*1"),
        (0, 2, "N3*NO NAME"),
        (0, 2, "NM1*85*2*~REF*G2*MEDICAID7"),
        (0, 2, "NM1*85*2******XX*1234567893"),
        (0, 3, "CUR*85*CAD"),
        (0, 3, "CLM*C0*1***11:B:1"),
        (6, 3, "N4*X*OH*1~N4*X*OH*2"),
        (2, 0, "HL*S1*P5*22*0"),
        (2, 0, "HL*S1*S0*23*0"),
        (2, 2, "N3*NO NAME"),
        (2, 2, "NM1*IL*1*DOE"),
        (2, 3, "NM1*IL*1*ROE"),
        (2, 3, "NM1*41*2*OTHER*****46*OTHER"),
        (2, 3, "LX*1"),
        (2, 3, "DMG*D8*20000101*M"),
        (2, 5, "HL*K*S1*23*0~PAT*19~NM1*QC*1*KID~DMG*D8*20160101*M"),
        (2, 5, "HL*T*P0*22*0~NM1*IL*1*ROE*****MI*M99"),
        (2, 7, "SVD*PLAN1*5~CAS*CO*45*1"),
    ],
)
def test_odd_outer_loops_are_read_as_the_plain_parser_reads_them(
    level, at, instead, tmp_path, monkeypatch
):
    monkeypatch.setattr(parser_process, "IN_BULK_FROM_CLAIMS", 1)
    levels = levels_of(edi.P, 10)
    levels[level][at] = instead
    content = file_of(edi.P, levels)

    quickest = staged_by(parser_process.parse_task, content, tmp_path)

    assert quickest == staged_by(parse_pieces, content, tmp_path)


def test_other_peoples_files_are_read_as_the_plain_parser_reads_them(tmp_path, monkeypatch):
    monkeypatch.setattr(parser_process, "IN_BULK_FROM_CLAIMS", 1)
    samples = [c for row, c in manifest(envelope_ok="yes") if row["kind"].startswith("837")]

    assert len(samples) >= 30
    for number, content in enumerate(samples):
        (folder := tmp_path / str(number)).mkdir()
        quickest = staged_by(parser_process.parse_task, content, folder)
        assert quickest == staged_by(parse_pieces, content, folder)

"""TA1 and 999: whether the envelopes and transaction sets were sound."""

from portal.formats.reading import Reading
from portal.formats.x12.envelopes import Group, TransactionSet
from portal.problems import Problem
from portal.submissions.responses.envelope import X12Writer, digits, text

VERSION = "005010X231A1"
# Our problem codes as TA105, AK905 and IK502 have them.
_INTERCHANGE_NOTES = {
    "interchange_control_number": "001",
    "version": "003",
    "isa_date": "014",
    "isa_control_number": "018",
    "isa_usage": "020",
    "group_count": "021",
    "isa_length": "022",
    "missing_iea": "023",
    "misplaced_segment": "024",
    "reused_control_number": "025",
}
_GROUP_ERRORS = {
    "version": "2",
    "missing_ge": "3",
    "group_control_number": "4",
    "set_count": "5",
    "gs_control_number": "6",
}
_SET_ERRORS = {
    "unsupported_transaction": "1",
    "missing_se": "2",
    "set_control_number": "3",
    "segment_count": "4",
    "st_control_number": "7",
    "version": "I6",
    "repeated_set": "23",
}
_SEGMENTS_IN_ERROR = "5"


def write_ta1(writer: X12Writer, reading: Reading) -> None:
    for interchange in reading.interchanges:
        worst = max(interchange.problems, key=lambda problem: problem.fatal, default=None)
        verdict = "A" if worst is None else "R" if worst.fatal else "E"
        header = interchange.header
        with writer.interchange(interchange):
            writer.segment(
                "TA1",
                digits(interchange.control_number, 9).zfill(9),
                digits(header.at(9), 6).zfill(6),
                digits(header.at(10), 4).zfill(4),
                verdict,
                _INTERCHANGE_NOTES[worst.code] if worst else "000",
            )


def write_999(writer: X12Writer, reading: Reading, *, file_refused: bool) -> None:
    """A refused interchange gets its TA1 and no more."""
    for interchange in reading.interchanges:
        if interchange.refused or not interchange.groups:
            continue
        with writer.interchange(interchange), writer.group(interchange.groups[0], "FA", VERSION):
            for group in interchange.groups:
                with writer.transaction_set("999", VERSION):
                    _acknowledge(writer, group, file_refused)


def _acknowledge(writer: X12Writer, group: Group, file_refused: bool) -> None:
    header = group.header
    writer.segment("AK1", text(header.at(1), 2, 2), digits(header.at(6), 9), text(header.at(8), 12))
    for unit in group.sets:
        _acknowledge_set(writer, unit, file_refused)
    taken = 0 if file_refused else sum(not unit.refused for unit in group.sets)
    verdict = "R" if not taken else "A" if taken == len(group.sets) else "P"
    declared = digits(group.declared_sets, 6) if group.declared_sets else len(group.sets)
    errors = _codes(group.problems, _GROUP_ERRORS)
    writer.segment("AK9", verdict, declared, len(group.sets), taken, *errors)


def _acknowledge_set(writer: X12Writer, unit: TransactionSet, file_refused: bool) -> None:
    number = text(unit.control_number, 9).zfill(4)
    writer.segment("AK2", text(unit.header.at(1), 3, 3), number, text(unit.version, 35))
    for error in unit.segment_errors:
        writer.segment("IK3", text(error.segment, 3, 2), error.position, error.loop, error.code)
    if unit.refused or file_refused:
        writer.segment("IK5", "R", *_codes(unit.problems, _SET_ERRORS))
    else:
        writer.segment("IK5", "E" if unit.problems else "A")


def _codes(problems: list[Problem], known: dict[str, str]) -> list[str]:
    codes = (known.get(problem.code, _SEGMENTS_IN_ERROR) for problem in problems if problem.fatal)
    return list(dict.fromkeys(codes))[:5]

"""The row sets, and the check of an expression against one."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from portal.rulebooks.codes import GROUPERS, SYSTEM_NAMES
from portal.rulebooks.expressions.tree import ExpressionError, Node
from portal.rulebooks.expressions.vocabulary import CONSTANTS, Argument, Field, Scope
from portal.rulebooks.schema import Rulebook
from portal.submissions.row_sets import claim_fields, history_fields, registry_fields
from portal.submissions.row_sets.fields import RowField

# The functions that a query works out from the rows and the rulebook alone.
ROW_FUNCTIONS = (
    "business_days_between",
    "in_set",
    "is_valid",
    "is_service",
    "any_line",
    "every_line",
    "count_lines",
    "member_enrolled",
)
# Those that only a measure can use. It has the other plans' members, and a note for what is unknown.
MEASURE_FUNCTIONS = ("failed", "member_enrolled_anywhere", "provider_enrolled")
_SYSTEMS_OF = {
    "diagnosis": ("icd9_diagnosis", "icd10_diagnosis"),
    "procedure": ("icd9_procedure", "icd10_procedure"),
    "drg": ("drg", *GROUPERS),
}


@dataclass(frozen=True, eq=False)
class RowSet:
    name: str
    # Completes "There is one row for each".
    one_for_each: str
    fields: Mapping[str, RowField]
    dated_by: str = ""
    # The fields that say which row it is, wherever rows are listed.
    shown: tuple[str, ...] = ()

    @property
    def plural(self) -> str:
        return self.name.replace("_", " ")

    @property
    def is_of_lines(self) -> bool:
        return self.name in ("lines", "claim_lines")

    @property
    def is_of_claims(self) -> bool:
        """Whether each row is a claim or a part of one."""
        return "claim_id" in self.fields

    def scope(
        self,
        rules: Rulebook | None = None,
        *,
        functions: Collection[str] = (),
        constants: Mapping[str, Field] = CONSTANTS,
        edits: Collection[str] | None = None,
    ) -> Scope:
        """Return what an expression over the rows may name. Without `rules`, any name will do.

        `functions` and `constants` are those that the caller gives values to.
        """
        fields: dict[str, Field] = {**self.fields, **constants}
        own = ROW_FUNCTIONS if self.is_of_claims else ("business_days_between",)
        names: dict[Argument, Collection[str]] = {}
        if rules:
            names = {Argument.CODE_SET: rules.code_sets, Argument.SERVICE: rules.services}
            if "population" in fields:
                fields["population"] = replace(
                    fields["population"], choices=tuple(rules.populations)
                )
        if edits is not None:
            names[Argument.EDIT] = edits
            if "failed_edit" in fields:
                fields["failed_edit"] = replace(fields["failed_edit"], choices=tuple(edits))
        return Scope(fields, (*own, *functions), names)


def check_codes(tree: Node, rules: Rulebook) -> None:
    """Refuse a test of a code that could never come out true."""
    for call in (*tree.calls("in_set"), *tree.calls("is_valid")):
        field = call.args[0].field
        assert field
        system = field.system if isinstance(field, RowField) else ""
        systems = _SYSTEMS_OF.get(system, (system,))
        if not system or (call.op == "in_set" and systems[0] not in SYSTEM_NAMES):
            raise ExpressionError(
                f"{call.op} does not apply to {field.name}. List the values instead, as in "
                f"{field.name} in ('a', 'b')"
            )
        name = str(call.args[-1].value)
        if call.op == "in_set" and not set(systems) & set(rules.code_sets[name].codes):
            raise ExpressionError(
                f'The code set "{name}" has no {" or ".join(systems)} codes, so {field.name} is '
                "never in it"
            )


def _grouped(group: str, fields: Iterable[RowField]) -> dict[str, RowField]:
    return {field.name: replace(field, group=group) for field in fields}


_OF_ANY_CLAIM = (
    _grouped("Claim", claim_fields.CLAIM)
    | _grouped("Payment", claim_fields.FIGURES)
    | _grouped("Diagnoses and ICD procedures", claim_fields.CODES)
    | _grouped("Member", registry_fields.MEMBER)
    | _grouped("Providers", registry_fields.CLAIM_PROVIDERS)
)
_OF_A_LINE = _grouped("Line", claim_fields.LINE) | _grouped(
    "Providers", registry_fields.LINE_PROVIDERS
)
_CLAIM = _OF_ANY_CLAIM | {name: replace(f, per_line=True) for name, f in _OF_A_LINE.items()}
# What differs when a name is read on one line of a claim.
ON_A_LINE = _OF_A_LINE | {
    name: replace(_OF_ANY_CLAIM[name], sql=sql) for name, sql in claim_fields.LINE_FIGURES.items()
}
_STORED = _grouped("Outcome", history_fields.STORED)
_SENDING = _STORED | _grouped("Outcome", history_fields.SENDING)
_ENCOUNTER = _STORED | _grouped("Encounter", history_fields.ENCOUNTER)

ROW_SETS = {
    rows.name: rows
    for rows in (
        RowSet(
            "claims",
            "claim as sent, including corrections, voids and duplicates",
            _CLAIM | _SENDING,
            "received_on",
            ("claim_id", "received_on", "outcome"),
        ),
        RowSet(
            "claim_lines",
            "line of a claim as sent, including corrections, voids and duplicates",
            _CLAIM | ON_A_LINE | _SENDING,
            "received_on",
            ("claim_id", "claim_line_number", "received_on", "outcome"),
        ),
        RowSet(
            "encounters",
            "encounter over its whole life, as last accepted or, if it never was, as last sent",
            _CLAIM | _ENCOUNTER,
            "claim_start_date",
            ("claim_id", "claim_start_date", "status"),
        ),
        RowSet(
            "lines",
            "line of an encounter",
            _CLAIM | ON_A_LINE | _ENCOUNTER,
            "claim_start_date",
            ("claim_id", "claim_line_number", "claim_start_date", "status"),
        ),
        RowSet(
            "errors",
            "pend, rejection or ordered correction until it is resolved, apart from duplicates",
            _CLAIM | _STORED | _grouped("Error", history_fields.ERROR),
            "failed_on",
            ("claim_id", "kind", "failed_on", "resolved_on"),
        ),
        RowSet(
            "files",
            "production file that was processed or refused",
            _grouped("File", history_fields.FILE),
            "received_on",
            ("submission", "received_on", "format", "status", "claims"),
        ),
    )
}
# A claim that is being judged has no outcome or history yet.
AT_INTAKE = {
    "claims": RowSet("claims", "claim of the file", _CLAIM),
    "lines": RowSet("lines", "line of the file", _CLAIM | ON_A_LINE),
}

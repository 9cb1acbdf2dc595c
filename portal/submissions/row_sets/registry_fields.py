"""Who a claim is about: the member and each provider, with the state's own record of them."""

from portal.submissions.row_sets.fields import RowField, code, day, flag, number, text

_BORN = "coalesce(enrollee.birth_date, c.birth_date)"
_MONTHS_OLD = f"""(year(c.start_date) - year({_BORN})) * 12 + month(c.start_date) - month({_BORN})
                  - (day(c.start_date) < day({_BORN}))::INTEGER"""
_GENDERS = ("F", "M", "U")

# fmt: off
MEMBER = (
    text("member_id", "the member id", "The member's Medicaid id.", "c.member_id", identifies=True),
    text("member_first_name", "the member's first name", "As the claim gives it.", "c.first_name",
         identifies=True),
    text("member_middle_name", "the member's middle name", "As the claim gives it.", "c.middle_name",
         identifies=True),
    text("member_last_name", "the member's last name", "As the claim gives it.", "c.last_name",
         identifies=True),
    day("birth_date", "the birth date on the claim", "As the claim gives it.", "c.birth_date",
        identifies=True),
    text("gender", "the gender on the claim", "As the claim gives it: F, M or U.", "c.gender",
         spelling=str.upper),
    flag("member_known", "the member is known to the state",
         "Whether the state has ever had the member in this plan.", "enrollee.member_id IS NOT NULL"),
    flag("is_enrolled", "the member is enrolled on the date of service",
         "Whether the state has the member in this plan on the first date of service.",
         "span.member_id IS NOT NULL"),
    text("population", "the population",
         "The member's population on the first date of service. Blank if they were not enrolled.",
         "span.population"),
    number("age", "the member's age",
           "In whole years on the first date of service, by the state's birth date or else the claim's.",
           f"({_MONTHS_OLD}) // 12"),
    number("age_in_months", "the member's age in months", "The same, in whole months.", _MONTHS_OLD),
    day("enrolled_birth_date", "the birth date in the state's file", "From the state's enrollment.",
        "enrollee.birth_date", identifies=True),
    text("enrolled_gender", "the gender in the state's file", "From the state's enrollment.",
         "enrollee.gender", choices=_GENDERS, spelling=str.upper),
    day("first_enrolled_on", "the member's first day in the plan",
        "The start of their first enrollment span.",
        "enrollee.first_enrolled_on"),
    day("enrollment_start_date", "the start of the member's enrollment",
        "The first day of the span that holds the first date of service.", "span.began_on"),
    day("enrollment_end_date", "the end of the member's enrollment",
        "The last day of that span. Blank if it is open.", "nullif(span.ends_on, DATE '9999-12-31')"),
)
# fmt: on


def _entry_of(role: str, who: str) -> tuple[RowField, ...]:
    name, entry, meaning = f"{role}_provider", f"{role}_entry", "From the state's provider file."
    entities = ("individual", "group", "consolidated", "pseudo")
    return (
        flag(
            f"{name}_known",
            f"{who} is in the state's file",
            "Whether the state's provider file has that NPI or Medicaid id.",
            f"{entry}.provider IS NOT NULL",
        ),
        flag(
            f"{name}_by_medicaid_id",
            f"{who} is named by a Medicaid id",
            "Whether the id on the claim is a Medicaid id in the state's file, and not an NPI.",
            f"{entry}.provider IS NOT NULL AND {entry}.provider IS DISTINCT FROM {entry}.npi",
        ),
        text(f"{name}_medicaid_id", f"{who}'s Medicaid id", meaning, f"{entry}.medicaid_id"),
        text(
            f"{name}_entity_type",
            f"{who}'s entity type",
            meaning,
            f"{entry}.entity_type",
            choices=entities,
            spelling=str.lower,
        ),
        text(
            f"{name}_type", f"{who}'s type", meaning, f"{entry}.provider_type", spelling=str.lower
        ),
        text(f"{name}_county", f"{who}'s county", meaning, f"{entry}.county"),
        text(f"{name}_zip_code", f"{who}'s listed ZIP code", meaning, f"{entry}.zip_code"),
        code(f"{name}_taxonomy", f"{who}'s taxonomy", meaning, f"{entry}.taxonomy", "taxonomy"),
        day(
            f"{name}_start_date",
            f"the first day of {who}'s enrollment",
            "The earliest in the state's provider file. Blank if it gives none.",
            f"nullif({role}_spans.first_day, DATE '0001-01-01')",
        ),
        day(
            f"{name}_end_date",
            f"the last day of {who}'s enrollment",
            "The latest in the state's provider file. Blank if it is open, or gives none.",
            f"nullif({role}_spans.last_day, DATE '9999-12-31')",
        ),
    )


CLAIM_PROVIDERS = (
    *_entry_of("billing", "the billing provider"),
    *_entry_of("facility", "the facility"),
    *_entry_of("dispensing", "the pharmacy"),
)
LINE_PROVIDERS = (
    *_entry_of("rendering", "the rendering provider"),
    *_entry_of("servicing", "the servicing provider"),
    *_entry_of("prescribing", "the prescriber"),
)

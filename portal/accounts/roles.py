"""The roles and what each may do.

Every role may read all that its plan or state may see, except a vendor: see files_only.py.
"""

from enum import StrEnum, auto

from django.db import models


class Role(models.TextChoices):
    STATE_ADMINISTRATOR = "state_administrator", "State administrator"
    STATE_REVIEWER = "state_reviewer", "State reviewer"
    EXTERNAL_AUDITOR = "external_auditor", "External auditor"
    PLAN_COMPLIANCE_OFFICER = "plan_compliance_officer", "Plan compliance officer"
    PLAN_SUBMITTER = "plan_submitter", "Plan submitter"
    PLAN_CERTIFIER = "plan_certifier", "Plan certifier"
    PLAN_VENDOR = "plan_vendor", "Plan vendor"


PLAN_ROLES = (
    Role.PLAN_COMPLIANCE_OFFICER,
    Role.PLAN_SUBMITTER,
    Role.PLAN_CERTIFIER,
    Role.PLAN_VENDOR,
)


class Permission(StrEnum):
    MANAGE_STATE = auto()
    MANAGE_PEOPLE = auto()
    OVERSEE_INTAKE = auto()
    RUN_MEASURES = auto()
    REVIEW_CASES = auto()
    RECORD_STUDIES = auto()
    READ_AUDIT_TRAIL = auto()
    UPLOAD = auto()
    CERTIFY = auto()
    ANSWER_NOTICES = auto()


PERMISSIONS = {
    Role.STATE_ADMINISTRATOR: {
        Permission.MANAGE_STATE,
        Permission.MANAGE_PEOPLE,
        Permission.OVERSEE_INTAKE,
        Permission.RUN_MEASURES,
        Permission.READ_AUDIT_TRAIL,
    },
    Role.STATE_REVIEWER: {
        Permission.OVERSEE_INTAKE,
        Permission.RUN_MEASURES,
        Permission.REVIEW_CASES,
        Permission.RECORD_STUDIES,
        Permission.READ_AUDIT_TRAIL,
    },
    Role.EXTERNAL_AUDITOR: {Permission.RECORD_STUDIES, Permission.READ_AUDIT_TRAIL},
    Role.PLAN_COMPLIANCE_OFFICER: {
        Permission.UPLOAD,
        Permission.ANSWER_NOTICES,
        Permission.MANAGE_PEOPLE,
    },
    Role.PLAN_SUBMITTER: {Permission.UPLOAD},
    Role.PLAN_CERTIFIER: {Permission.CERTIFY},
    Role.PLAN_VENDOR: {Permission.UPLOAD},
}


def roles_with(permission: Permission) -> list[Role]:
    return [role for role, granted in PERMISSIONS.items() if permission in granted]

from portal.submissions.api.files import (
    CauseSerializer,
    CertificationSerializer,
    Submissions,
    SubmissionSerializer,
    UploadSerializer,
)

__all__ = [
    "CauseSerializer",
    "CertificationSerializer",
    "SubmissionSerializer",
    "Submissions",
    "UploadSerializer",
]

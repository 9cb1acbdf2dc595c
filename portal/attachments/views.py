from django.http import HttpResponseBase

from portal.accounts.middleware import MemberRequest
from portal.accounts.models import Member
from portal.activity import audit
from portal.attachments.models import Attachment
from portal.web import responses


def download(request: MemberRequest, pk: int) -> HttpResponseBase:
    return download_of(Attachment.find(request.member, pk), request.member)


def download_of(attachment: Attachment, member: Member) -> HttpResponseBase:
    audit.record("attachment.downloaded", by=member, about=attachment)
    return responses.download(attachment.file, attachment.name)

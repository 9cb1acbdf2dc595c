from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render

from demo.models import SampleFile
from portal.accounts.middleware import MemberRequest
from portal.web.responses import download


def samples(request: MemberRequest) -> HttpResponse:
    files = SampleFile.visible_to(request.member).filter(plan=request.member.plan).order_by("pk")
    return render(request, "demo/samples.html", {"files": files})


def sample(request: MemberRequest, pk: int) -> HttpResponseBase:
    file = SampleFile.find(request.member, pk)
    return download(file.file, file.name)

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from portal.accounts.middleware import MembershipRequest
from portal.help import manual


@require_safe
def guide(request: MembershipRequest) -> HttpResponse:
    return _article(request, manual.guide_for(request.membership))


@require_safe
def glossary(request: MembershipRequest) -> HttpResponse:
    return _article(request, manual.GLOSSARY)


@require_safe
def topics(request: MembershipRequest) -> HttpResponse:
    """List the topics, or show the one that is asked for."""
    titles = manual.topics_for(files_only=request.membership.files_only)
    if topic := request.GET.get("topic"):
        if topic not in titles:
            raise Http404
        return _article(request, topic)
    groups = {
        heading: sorted(
            (title, manual.url_of(key)) for key, title in titles.items() if key.startswith(folder)
        )
        for folder, heading in manual.FOLDERS.items()
    }
    return render(request, "help/topics.html", {"groups": groups})


def _article(request: MembershipRequest, topic: str) -> HttpResponse:
    article = manual.article(topic, files_only=request.membership.files_only)
    return render(request, "help/article.html", {"article": article})

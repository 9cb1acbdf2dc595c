"""Pages of rows, downloads and PDFs."""

from collections.abc import Iterable
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import FileResponse, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.http import content_disposition_header

from portal import pdf_renderer, storage

PAGE_ROWS = 50
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def page_of(request: HttpRequest, rows: Any) -> Page[Any]:
    """One page of anything that can be counted and sliced."""
    number = request.POST.get("page") or request.GET.get("page")
    return Paginator(rows, PAGE_ROWS).get_page(number)


def form_page(
    request: HttpRequest, form: Any, *, title: str, button: str, **more: Any
) -> HttpResponse:
    """A page that is one form. `more` may give a `lead`, and `back` as an object with a URL.

    For a step that cannot be undone, `confirm` is what its confirmation dialog says.
    """
    return render(
        request, "form_page.html", {"form": form, "title": title, "button": button, **more}
    )


def download(key: str, name: str) -> FileResponse:
    """A stored file. It is always saved, never shown, whatever it holds."""
    return FileResponse(
        storage.path_of(key).open("rb"),
        as_attachment=True,
        filename=name,
        content_type="application/octet-stream",
    )


def attachment(content: bytes, name: str, content_type: str) -> HttpResponse:
    return HttpResponse(content, content_type, headers=_saved_as(name))


def csv_attachment(chunks: Iterable[str], name: str) -> StreamingHttpResponse:
    return StreamingHttpResponse(chunks, "text/csv; charset=utf-8", headers=_saved_as(name))


def _saved_as(name: str) -> dict[str, str]:
    return {"Content-Disposition": content_disposition_header(True, name) or ""}


def pdf(template: str, context: dict[str, Any]) -> bytes:
    """Render a template that extends pdf.html. The renderer fetches nothing."""
    weasyprint = pdf_renderer.load()
    fetcher = weasyprint.URLFetcher(allowed_protocols=["data"])
    html = weasyprint.HTML(string=render_to_string(template, context), url_fetcher=fetcher)
    return html.write_pdf(pdf_tags=True)

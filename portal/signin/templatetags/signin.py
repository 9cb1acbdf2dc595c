from base64 import b64encode
from typing import Any

from django import template
from django.conf import settings

from portal.settings.identity_providers import Provider

register = template.Library()


@register.simple_tag
def identity_providers() -> list[Provider]:
    return list(settings.IDENTITY_PROVIDERS.values())


@register.filter
def as_data_url(content: Any, media_type: str) -> str:
    """A secret that is put in its page has no address of its own to leak."""
    text = content if isinstance(content, str) else "".join(f"{line}\r\n" for line in content)
    return f"data:{media_type};base64,{b64encode(text.encode()).decode()}"

"""Read amounts and items off the pages, as a person would."""

import re
from decimal import Decimal
from html import unescape

from tests.measures.stored import text_in

STAGES = ("owed", "pending_assessment", "under_review", "projected")


def words(html):
    return " ".join(unescape(re.sub("<[^>]+>", " ", html)).split())


def dollars_in(text):
    found = re.search(r"\$([\d,]+\.\d\d)", text)
    return Decimal(found[1].replace(",", "")) if found else Decimal(0)


def tiles(html):
    """The total, and then each stage."""
    return [words(each) for each in re.findall('<dd class="amount">(.*?)</dd>', html, re.DOTALL)]


def rows_by_stage(money_page):
    """What the rows under each of the Money page's headings add up to."""
    sections = {part.partition('"')[0]: part for part in money_page.split('<h2 id="')[1:]}
    cells = r'<td class="number">(.*?)</td>'
    return [
        sum(map(dollars_in, re.findall(cells, sections[stage].split("<h2>")[0], re.DOTALL)))
        for stage in STAGES
    ]


def needing_attention(html):
    return text_in(re.sub("<tr [^>]*>", "<tr>", html), "Needs attention")[1:]

"""Open a plan's store for counting, with the services of its state's rulebook."""

from dataclasses import dataclass

from measures.data_quality import counting
from measures.data_quality.drift.history import History, months_to
from measures.engine import categories, members, services
from measures.engine.inputs import PlanData


@dataclass(frozen=True)
class Services:
    titles: dict[str, str]
    # A query of `encounter` and `service`.
    query: str


def load_arrivals(data: PlanData) -> Services:
    """Make the table `arrivals`. A common service is watched unless the rulebook has its key."""
    rules, start, end = data.rules, months_to(data.inputs.as_of)[0].start, data.inputs.as_of
    room = counting.MOST_SERVICES - len(counting.COMMON_SERVICES)
    if rules.categories_of_service:
        titles = dict(list(categories.titles(rules).items())[:room])
        found = [
            f"SELECT encounter, category AS service FROM {categories.categorized(data, start, end)}"
        ]
    else:
        titles = {key: service.title for key, service in list(rules.services.items())[:room]}
        found = [
            f"""SELECT encounter, $own[{number}] AS service
                FROM {services.claims_of(data, key, start, end, along_with=list(titles))}"""
            for number, key in enumerate(titles, 1)
        ]
    found.append(f"FROM ({counting.query('common_services')}) WHERE service NOT IN $own::VARCHAR[]")
    table = data.table(" UNION ALL ".join(found), start=start, own=list(titles))
    titles |= {key: title for key, title in counting.COMMON_SERVICES.items() if key not in titles}
    counting.load_arrivals(data.warehouse, end, list(titles), f"FROM {table}")
    return Services(titles, f"FROM {table}")


def count(data: PlanData) -> History:
    as_of = data.inputs.as_of
    months = [month.start for month in months_to(as_of)]
    return counting.count_history(
        data.warehouse,
        as_of,
        services=load_arrivals(data).titles,
        members=members.count_by_month(data, months),
        holidays=data.rules.calendar.public_holidays(),
    )

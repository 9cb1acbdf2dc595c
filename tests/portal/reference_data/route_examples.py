"""For tests/test_every_route.py: arguments that lead each route to an edition of a code list."""

from portal.reference_data.models import CodeListEdition


def examples(world):
    world.load("code_lists", [{"code": "0450", "start": "2016-01-01"}], name="revenue.csv")
    edition = {"pk": CodeListEdition.in_force(world.state).get().pk}
    shared = edition | {"shared_with": "the state's plans"}
    routes = """code-list-csv code-list-withdraw api-code_lists-detail api-code_lists-download
        api-code_lists-withdraw"""
    return dict.fromkeys(routes.split(), shared)

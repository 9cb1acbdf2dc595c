import environ
import pytest
from django.core.exceptions import ImproperlyConfigured

from portal.operations.production import refuse_demo_accounts, warn_of_omissions
from portal.settings.production import refuse_unsafe

SAFE = {
    "PLANWATCH_SECRET_KEY": "0123456789" * 5,
    "PLANWATCH_URL": "https://planwatch.example",
    "EMAIL_URL": "smtp://mail.example",
}


def env_of(variables):
    env = environ.Env()
    env.ENVIRON = variables
    return env


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("PLANWATCH_SECRET_KEY", "", "PLANWATCH_SECRET_KEY is not set"),
        ("PLANWATCH_SECRET_KEY", ("0123456789" * 5)[:49], "PLANWATCH_SECRET_KEY is too weak"),
        ("PLANWATCH_SECRET_KEY", "abcd" * 20, "PLANWATCH_SECRET_KEY is too weak"),
        ("PLANWATCH_DEBUG", "1", "PLANWATCH_DEBUG is on"),
        ("PLANWATCH_URL", "http://planwatch.example", "starting with https://"),
        ("EMAIL_URL", "", "EMAIL_URL is not set"),
    ],
)
def test_production_refuses_an_unsafe_setting_and_names_it(name, value, reason):
    refuse_unsafe(env_of(SAFE))
    with pytest.raises(ImproperlyConfigured, match=reason):
        refuse_unsafe(env_of(SAFE | {name: value}))


def test_production_refuses_the_demos_accounts(ohio, settings):
    settings.PRODUCTION = True
    refuse_demo_accounts()

    ohio.state.synthetic = True
    ohio.state.save()

    with pytest.raises(ImproperlyConfigured, match=r"the demo's accounts \(Ohio\)"):
        refuse_demo_accounts()


@pytest.mark.parametrize(
    ("production", "database_is_named", "warns"),
    [(True, False, True), (True, True, False), (False, False, False)],
)
def test_production_warns_of_a_forgotten_database(
    settings, caplog, production, database_is_named, warns
):
    settings.PRODUCTION, settings.DATABASE_IS_NAMED = production, database_is_named

    warn_of_omissions()

    assert ("DATABASE_URL is not set" in caplog.text) is warns

from allauth.account import views as allauth
from django.urls import path

from portal.signin.views import provider, second_step, session
from portal.signin.views.session import by_password_only

_OWN_CREDENTIALS = [
    ("password/", allauth.password_change, "account_change_password"),
    ("password/set/", allauth.password_set, "account_set_password"),
    ("confirm/", allauth.reauthenticate, "account_reauthenticate"),
    ("two-step/", second_step.overview, "mfa_index"),
    ("two-step/set-up/", second_step.set_up, "mfa_activate_totp"),
    ("two-step/remove/", second_step.remove_app, "mfa_deactivate_totp"),
    ("two-step/recovery-codes/", second_step.recovery_codes, "mfa_view_recovery_codes"),
]
urlpatterns = [
    path("accounts/code/", second_step.enter_code, name="mfa_authenticate"),
    path("accounts/session/", session.time_left, name="session"),
    path("accounts/oidc/<slug:state>/", provider.go, name="provider"),
    path("accounts/oidc/<slug:state>/callback/", provider.come_back, name="provider-return"),
    *(
        path(f"accounts/{route}", by_password_only(view), name=name)
        for route, view, name in _OWN_CREDENTIALS
    ),
]

from allauth.account import views as sign_in
from django.contrib.auth.decorators import login_not_required
from django.urls import path, re_path

from portal.accounts import views

urlpatterns = [
    path("accounts/login/", sign_in.login, name="account_login"),
    path("accounts/logout/", login_not_required(sign_in.logout), name="account_logout"),
    path("accounts/inactive/", sign_in.account_inactive, name="account_inactive"),
    path("accounts/signup/", sign_in.signup, name="account_signup"),
    path("accounts/reset/", sign_in.password_reset, name="account_reset_password"),
    path("accounts/reset/sent/", sign_in.password_reset_done, name="account_reset_password_done"),
    path(
        "accounts/reset/done/",
        sign_in.password_reset_from_key_done,
        name="account_reset_password_from_key_done",
    ),
    re_path(
        r"^accounts/reset/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        sign_in.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
    path("accounts/switch/", views.switch, name="switch-role"),
]

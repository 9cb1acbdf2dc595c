from django.urls import path

from portal.administration import views

urlpatterns = [
    path("plans/", views.plans, name="plans"),
    path("plans/new/", views.edit_plan, name="plan-new"),
    path("plans/<int:pk>/", views.plan, name="plan"),
    path("plans/<int:pk>/edit/", views.edit_plan, name="plan-edit"),
    path("people/", views.people, name="people"),
    path("people/<int:pk>/remove/", views.remove_role, name="role-remove"),
    path("account/", views.account, name="account"),
    path("account/tokens/<int:pk>/revoke/", views.revoke_token, name="token-revoke"),
]

from django.urls import include, path

from portal.administration import api
from portal.administration.views import invitations, people, plans, setup, vendors
from portal.rulebooks import views as reading
from portal.rulebooks.editor.views import cookbook, drafts, rules

_DRAFT = [
    path("", drafts.overview, name="rulebook-draft"),
    path("yaml/", drafts.yaml, name="rulebook-draft-yaml"),
    path("file/", drafts.download, name="rulebook-draft-download"),
    path("start-over/", drafts.start_over, name="rulebook-draft-start-over"),
    path("try/", drafts.try_out, name="rulebook-draft-try"),
    path("catch-up/", drafts.catch_up, name="rulebook-draft-catch-up"),
    path("discard/", drafts.discard, name="rulebook-draft-discard"),
    path("parts/<slug:slug>/", drafts.section, name="rulebook-draft-section"),
    path("new/measure/", rules.new_measure, name="rulebook-draft-new-measure"),
    path("cookbook/", cookbook.examples, name="rulebook-draft-cookbook"),
    path("cookbook/<slug:name>/", cookbook.example, name="rulebook-draft-example"),
    path("new/edit/", rules.new_edit, name="rulebook-draft-new-edit"),
    path("new/code-set/", rules.new_code_set, name="rulebook-draft-new-code-set"),
    path("new/service/", rules.service, name="rulebook-draft-new-service"),
    path("new/money/<slug:kind>/", rules.new_money_rule, name="rulebook-draft-new-money"),
    path("edit/<slug:part>/", rules.edit, name="rulebook-draft-edit-part"),
    path("edit/<slug:part>/<path:key>/", rules.edit, name="rulebook-draft-edit"),
    path("remove/<slug:part>/<path:key>/", rules.remove, name="rulebook-draft-remove"),
    path("standard/<path:key>/", rules.standard, name="rulebook-draft-standard"),
    path("criterion/<path:key>/", rules.service, name="rulebook-draft-criterion"),
    path("codes/<path:key>/", rules.code_table, name="rulebook-draft-codes"),
]

urlpatterns = [
    path("first-run/", setup.claim, name="first-run"),
    path("setup/", setup.setup, name="setup"),
    path("files/", vendors.home, name="files-home"),
    path("plans/", plans.plans, name="plans"),
    path("plans/new/", plans.edit_plan, name="plan-new"),
    path("plans/<int:pk>/", plans.plan, name="plan"),
    path("plans/<int:pk>/edit/", plans.edit_plan, name="plan-edit"),
    path("plans/<int:pk>/terms/", plans.plan_terms, name="plan-terms"),
    path("terms/", plans.all_terms, name="terms"),
    path("people/", people.people, name="people"),
    path("people/<int:pk>/invite/", people.invite_again, name="role-invite"),
    path("people/<int:pk>/approve/", people.approve_invitation, name="role-approve"),
    path("people/<int:pk>/remove/", people.remove_role, name="role-remove"),
    path("people/<int:pk>/two-step/", people.reset_second_factor, name="second-factor-reset"),
    path("invitations/", invitations.answer, name="invitations"),
    path("tokens/", people.tokens, name="tokens"),
    path("account/", people.account, name="account"),
    path("account/tokens/<int:pk>/revoke/", people.revoke_token, name="token-revoke"),
    path("rulebook/<int:pk>/", reading.rulebook, name="rulebook-version"),
    path("rulebook/<int:pk>/assumptions/", reading.assumptions, name="rulebook-assumptions"),
    path("rulebook/<int:pk>/parts/<slug:slug>/", reading.section, name="rulebook-section"),
    path("rulebook/draft/", include(_DRAFT)),
    api.ROUTES,
]

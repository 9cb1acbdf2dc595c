"""The signals that the app acts on."""

from allauth.account import signals as account
from django.contrib.auth.signals import user_logged_in

from portal import jobs
from portal.administration import invitations
from portal.administration.background_work import failures

jobs.given_up.connect(failures.tell_administrators)
user_logged_in.connect(invitations.accept_only_invitation)
account.password_reset.connect(invitations.accept_only_invitation)

"""The signals that the app acts on."""

from django.db.models.signals import post_save

from measures.signals import results_changed
from portal import signals
from sanctions.corrective_actions import deadlines, finding_sync, webhook_events
from sanctions.corrective_actions.models import Entry

signals.new_day.connect(deadlines.act_on_deadlines)
results_changed.connect(finding_sync.follow_results)
post_save.connect(webhook_events.entry_saved, sender=Entry)

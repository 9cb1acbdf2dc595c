"""The signals that the app acts on."""

from measures.validation_reports import audits
from portal import signals

signals.new_day.connect(audits.remind_of_audits)

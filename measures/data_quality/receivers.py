"""The signals that the app acts on. A file's arrival is not one: drift waits for the next day."""

from measures.data_quality import analysis
from portal import signals

signals.new_day.connect(analysis.queue_daily)

"""The signals that the app acts on."""

from portal import signals
from sanctions.oversight import rejections

signals.data_changed.connect(rejections.count_soon)
signals.new_day.connect(rejections.count_new_files)

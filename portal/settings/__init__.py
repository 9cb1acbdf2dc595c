"""Settings come from the environment; docs/operations/settings.md lists them. None is required."""

from portal.settings.api import *  # noqa: F403
from portal.settings.apps import *  # noqa: F403
from portal.settings.base import *  # noqa: F403
from portal.settings.connections import *  # noqa: F403
from portal.settings.files import *  # noqa: F403
from portal.settings.jobs import *  # noqa: F403
from portal.settings.security import *  # noqa: F403

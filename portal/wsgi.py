import os
from importlib import import_module

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
application = get_wsgi_application()

_production = import_module("portal.operations.production")
_production.refuse_demo_accounts()
_production.warn_of_omissions()

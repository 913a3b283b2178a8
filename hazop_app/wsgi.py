import gc
import os
from importlib import import_module

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "hazop_app.settings")
application = get_wsgi_application()
get_resolver().check()  # imports the views now, which the first visitor would otherwise wait for
import_module("hazop_app.tasks").start_supervising()
gc.freeze()  # or each full collection walks every module's objects in the middle of a request
gc.set_threshold(20_000)

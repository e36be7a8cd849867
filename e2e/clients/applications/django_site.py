"""django_site.py requests|worker SETTINGS: uses Django's cache, and prints its counts every second.

`requests` serves page views with sessions in the cache. `worker` uses the cache outside any
request, as a management command does, and so keeps its connection.
"""

import runpy
import sys
import time

import django
from django.conf import settings
from django.core.cache import cache
from django.http import HttpResponse
from django.test import Client
from django.urls import path

mode = sys.argv[1]
settings.configure(
    CACHES=runpy.run_path(sys.argv[2])["CACHES"],
    ALLOWED_HOSTS=["testserver"],
    MIDDLEWARE=["django.contrib.sessions.middleware.SessionMiddleware"],
    ROOT_URLCONF=__name__,
    SECRET_KEY="of a test",
    SESSION_ENGINE="django.contrib.sessions.backends.cache",
)
django.setup()


def use_cache(turn):
    """Returns whether every answer was right."""
    fragments = {f"{mode}:{turn % 50}:{i}": f"{turn}" * 100 for i in range(5)}
    lock = f"{mode}:lock:{turn}"
    return (
        cache.set_many(fragments) == []
        and cache.get_many(fragments) == fragments
        and cache.add(lock, 1)
        and cache.incr(lock) == 2
        and cache.delete(lock)
        and cache.get(lock) is None
    )


def page(request, turn):
    remembered = request.session.get("turn", 0) == turn - 1
    request.session["turn"] = turn
    return HttpResponse(status=200 if remembered and use_cache(turn) else 409)


urlpatterns = [path("<int:turn>", page)]
browser = Client()


def visit(turn):
    return browser.get(f"/{turn}").status_code == 200


work = visit if mode == "requests" else use_cache
requests = failed = wrong = 0
while True:
    second = time.monotonic() + 1
    while time.monotonic() < second:
        requests += 1
        try:
            wrong += not work(requests)
        except Exception as error:
            failed += 1
            print(time.strftime("%X"), repr(error), flush=True)
        time.sleep(0.05)
    print(f"counts requests={requests} failed={failed} wrong={wrong}", flush=True)

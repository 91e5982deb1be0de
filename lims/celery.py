"""The Celery app, and the workers that run inside `serve` on a single computer."""

import os
from threading import Thread

from celery import Celery
from celery.app.trace import setup_worker_optimizations

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "lims.settings")

QUICK_QUEUE, LONG_QUEUE = "celery", "long"

app = Celery("ressora")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()


def start_embedded_workers() -> None:
    app.finalize()
    setup_worker_optimizations(app)
    # An app has one choice of queues, so the second worker needs an app of its own.
    second = Celery("ressora", set_as_current=False)
    second.config_from_object("django.conf:settings", namespace="CELERY")
    for own_app, queue in ((app, QUICK_QUEUE), (second, LONG_QUEUE)):
        worker = own_app.WorkController(
            queues=[queue],
            pool_cls="solo",
            concurrency=1,
            # With a prefetch limit, a full worker sleeps through a poll before it takes more.
            prefetch_multiplier=0,
            without_gossip=True,
            without_heartbeat=True,
            without_mingle=True,
        )
        Thread(target=worker.start, name=f"worker-{queue}", daemon=True).start()

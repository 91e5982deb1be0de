import gc

from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate

from lims import search

# A large campaign is so many objects that the usual 700 spends a fifth of the time on them.
GC_THRESHOLD = 50_000


class LimsConfig(AppConfig):
    name = "lims"

    def ready(self) -> None:
        from lims.backup.daily import request_if_due
        from lims.jobs.scheduler import round_begun
        from lims.security import attempts, second_factor
        from lims.services.people import password_replaced
        from lims.trail import extracts

        gc.set_threshold(GC_THRESHOLD)
        connection_created.connect(search.teach_sqlite_to_fold)
        post_migrate.connect(search.index_for_search)
        post_migrate.connect(extracts.forget_all, sender=self)
        password_replaced.connect(attempts.unlock)
        password_replaced.connect(second_factor.forget_at_reset)
        round_begun.connect(request_if_due)
        round_begun.connect(extracts.refresh_all)

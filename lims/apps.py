from django.apps import AppConfig
from django.db.backends.signals import connection_created

from lims import search


class LimsConfig(AppConfig):
    name = "lims"

    def ready(self) -> None:
        connection_created.connect(search.teach_sqlite_to_fold)

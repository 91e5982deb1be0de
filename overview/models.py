from django.db import models

from lims.models import User
from specimens.models import Product


class Notice(models.Model):
    """One person's mail of one day. It is no evidence about any test, so it is no `Record`."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    day = models.DateField()
    tried_at = models.DateTimeField()
    # Empty once it is handed to the server, or if there was nothing to say.
    error = models.TextField(blank=True)
    # The documents that a customer was told about, each as "id:status".
    told = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "day"], name="one_notice_a_day")]

    def __str__(self) -> str:
        return f"{self.user}, {self.day}"


class Outlook(models.Model):
    """What falls due for a product. Refresh `OUTLOOKS` before reading it."""

    product = models.OneToOneField(Product, models.PROTECT, primary_key=True, related_name="+")
    # By programme, the day by which it must be passed again, or null if it never was.
    due = models.JSONField()
    # By language, why its qualification may have lapsed.
    lapses = models.JSONField(null=True)

    def __str__(self) -> str:
        return str(self.product)


class Drift(models.Model):
    product = models.OneToOneField(Product, models.PROTECT, primary_key=True, related_name="+")
    # By language, the product's figures that drift, and how.
    signals = models.JSONField(null=True)

    def __str__(self) -> str:
        return str(self.product)

from django.db import models


class Bookmark(models.Model):
    """How far into the trail a table of extracts is true. See `lims.trail.extracts`."""

    table = models.CharField(max_length=60, unique=True)
    number = models.PositiveBigIntegerField(default=0)
    # The day on which all the rows were last made. Null until they first are.
    day = models.DateField(null=True)

    def __str__(self) -> str:
        return self.table

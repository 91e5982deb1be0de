from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.core.conformity import DecisionRule
from calculations.models import decision_rule_choices
from lims.models import Record, User
from lims.search import name_key, name_key_of


def _in_future(record: Record, *names: str) -> dict[str, str]:
    today = timezone.localdate()
    late = (name for name in names if (getattr(record, name) or today) > today)
    return dict.fromkeys(late, gettext("This date is in the future."))


class Customer(Record):
    name = models.CharField(_("name"), max_length=200)
    address = models.CharField(_("address"), max_length=300, blank=True)
    contact = models.CharField(
        _("contact"),
        max_length=200,
        blank=True,
        help_text=_("A person, a telephone or an e-mail address, as protocols should print it."),
    )

    class Meta:
        ordering = ["name"]
        verbose_name = _("customer")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("specimens:customer", args=[self.pk])

    def clean(self) -> None:
        twins = Customer.objects.alias(key=name_key_of("name")).filter(key=name_key(self.name))
        if twins.exclude(pk=self.pk).exists():
            raise ValidationError({"name": _("A customer already has this name.")})


class CustomerAccount(Record):
    """Says whose documents an account with the customer's role sees."""

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="accounts")
    user = models.OneToOneField(User, models.PROTECT, related_name="+", verbose_name=_("account"))

    unshown_fields = ("customer",)

    class Meta:
        verbose_name = _("account")

    def __str__(self) -> str:
        return str(self.user)

    @property
    def trail_subject(self) -> str:
        return self.customer.reference


class CustomerRequest(Record):
    class Status(models.TextChoices):
        OPEN = "open", _("In progress")
        CLOSED = "closed", _("Closed")

    number = models.CharField(_("request number"), max_length=60)
    dated = models.DateField(_("date of the request"))
    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="requests", verbose_name=_("customer")
    )
    asked = models.TextField(_("what is asked"))
    decision_rule = models.CharField(
        _("decision rule"),
        max_length=20,
        choices=decision_rule_choices,
        default=DecisionRule.SIMPLE.value,
    )
    due_on = models.DateField(_("deadline"), null=True, blank=True)
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.OPEN)

    class Meta:
        verbose_name = _("request")

    def __str__(self) -> str:
        return gettext("Request %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("specimens:request", args=[self.pk])

    def clean(self) -> None:
        errors = _in_future(self, "dated")
        if self.dated and self.due_on and self.due_on < self.dated:
            errors["due_on"] = gettext("This is before the date of the request.")
        # Customers often number their own requests, and start again each year.
        twins = CustomerRequest.objects.filter(
            customer=self.customer_id, number=self.number, dated__year=(self.dated or date.min).year
        )
        if twins.exclude(pk=self.pk).exists():
            errors["number"] = gettext("This customer's request is already registered.")
        if errors:
            raise ValidationError(errors)

    @property
    def is_open(self) -> bool:
        return self.status == self.Status.OPEN

    @property
    def is_overdue(self) -> bool:
        is_late = self.is_open and bool(self.due_on and self.due_on < timezone.localdate())
        return is_late and not self.is_fulfilled

    @property
    def is_fulfilled(self) -> bool:
        """Whether it has campaigns, and all their protocols are issued."""
        return {one.status for one in self.campaigns.all()} - {"cancelled"} == {"issued"}


class Receipt(Record):
    """How one batch's specimens were sampled for a request, and how they arrived."""

    request = models.ForeignKey(CustomerRequest, models.PROTECT, related_name="receipts")
    batch = models.ForeignKey(
        "specimens.Batch", models.PROTECT, related_name="receipts", verbose_name=_("batch")
    )
    received_on = models.DateField(_("date of receipt"))
    condition = models.CharField(
        _("condition on receipt"),
        max_length=300,
        help_text=_("The packing, the marks, and any damage."),
    )
    is_sampled_by_customer = models.BooleanField(_("the customer took the sample"), default=False)
    sampled_by = models.CharField(_("sampled by"), max_length=150, blank=True)
    sampled_on = models.DateField(_("date of sampling"), null=True, blank=True)
    sampling_place = models.CharField(_("place of sampling"), max_length=150, blank=True)
    sampling_act = models.CharField(
        _("sampling act"), max_length=150, blank=True, help_text=_("Its number and date.")
    )

    unshown_fields = ("request",)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("receipt of specimens")

    def __str__(self) -> str:
        return str(self.batch)

    def get_absolute_url(self) -> str:
        return self.request.get_absolute_url()

    @property
    def trail_subject(self) -> str:
        return self.request.reference

    def clean(self) -> None:
        errors = _in_future(self, "received_on", "sampled_on")
        if self.sampled_on and self.received_on and self.sampled_on > self.received_on:
            errors.setdefault("sampled_on", gettext("This is after the date of receipt."))
        if self.batch_id and (made_on := self.batch.made_on):
            for name in ("received_on", "sampled_on"):
                if (getattr(self, name) or made_on) < made_on:
                    errors[name] = gettext("This is before the date of manufacture.")
        twins = Receipt.objects.filter(request=self.request_id, batch=self.batch_id)
        if twins.exclude(pk=self.pk).exists():
            errors["batch"] = gettext("This batch is already received under this request.")
        if errors:
            raise ValidationError(errors)

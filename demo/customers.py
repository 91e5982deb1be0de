"""Made-up customers, and the records that an accredited laboratory keeps of their tests."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone

from campaigns.models import Campaign, OutsideReport, RoomReading
from campaigns.services.circumstances import add_outside_report, record_room
from demo import pictures
from demo.laboratory import ADMINISTRATOR, PASSWORD, Laboratory
from lims.models import User
from specimens.customers import services
from specimens.customers.models import Customer, CustomerRequest
from specimens.models import Batch

DEPOT = "Вагонное депо «Пример» (вымышленное)"
USERNAME = "customer"


def customer_named(laboratory: Laboratory, name: str = DEPOT) -> Customer:
    return Customer.objects.filter(name=name).first() or services.create_customer(
        laboratory.people["manager"],
        name=name,
        address="г. Примерный, ул. Деповская, 7",
        contact="Отдел снабжения, depot@example.org",
    )


def open_account(laboratory: Laboratory, customer: Customer, username: str, **details: Any) -> User:
    account: User = services.create_customer_account(
        laboratory.people[ADMINISTRATOR],
        customer,
        username=username,
        password=PASSWORD,
        temporary=False,
        **{"full_name": "Заказчик (демо)"} | details,
    )
    return account


def ask_for_test(
    laboratory: Laboratory,
    batch: Batch,
    customer: str = DEPOT,
    day: date | None = None,
    **details: Any,
) -> CustomerRequest:
    """Register a request, and receive the batch's specimens under it, by default today."""
    day = day or timezone.localdate()
    usual = {
        "number": f"З-{batch.number}",
        "dated": day - timedelta(days=2),
        "due_on": day + timedelta(days=14),
        "asked": "Периодические испытания двух пружин по ГОСТ 32208-2013.",
    }
    request: CustomerRequest = services.create_request(
        laboratory.people["manager"],
        customer=customer_named(laboratory, customer),
        **usual | details,
    )
    services.record_receipt(
        laboratory.people["technician"],
        request,
        batch=batch,
        received_on=day,
        condition="В ящике с пломбой, без повреждений, маркировка читается.",
        is_sampled_by_customer=True,
        sampled_by="Комиссия заказчика",
        sampled_on=day - timedelta(days=1),
        sampling_place="Склад готовой продукции",
        sampling_act=f"Акт отбора № {batch.number}",
    )
    return request


def read_room(laboratory: Laboratory, campaign: Campaign, day: date, **details: Any) -> RoomReading:
    usual: dict[str, Any] = {
        "temperature_c": Decimal("20.6") + Decimal("0.4") * (day.day % 4),
        "humidity_percent": Decimal(48 + 3 * (day.day % 3)),
        "instrument": laboratory.equipment["thermometer"],
    }
    reading: RoomReading = record_room(
        laboratory.people["technician"], campaign, day=day, **usual | details
    )
    return reading


def send_out(laboratory: Laboratory, campaign: Campaign, *steps: str) -> OutsideReport:
    report: OutsideReport = add_outside_report(
        laboratory.people["technician"],
        campaign,
        laboratory="Лаборатория металлов (вымышленная)",
        accreditation="№ ДЕМО-0002",
        number=f"М-{campaign.batch}",
        reported_on=timezone.localdate(),
        steps=list(steps),
        file=pictures.certificate(),
    )
    return report

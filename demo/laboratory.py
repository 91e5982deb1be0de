"""The made-up laboratory's people and equipment."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from calculations.core.ranges import Ranges
from equipment.models import Certificate, Equipment
from equipment.services import add_certificate, register_equipment
from lims import jobs
from lims.models import Job, Role, User
from lims.services.laboratory import set_up
from lims.services.people import create_account
from protocols.services.keys import UnlockedKey, unlock_key

PASSWORD = "demo"
TIME_ZONE = "Europe/Moscow"
ADMINISTRATOR = "admin"
ACCOUNTS = {
    "technician": ("Испытатель (демо)", Role.TECHNICIAN),
    "manager": ("Начальник ОТК (демо)", Role.MANAGER),
    "head": ("Руководитель лаборатории (демо)", Role.HEAD),
    "auditor": ("Аудитор (демо)", Role.AUDITOR),
}


def span(quantity: str, low: Any, high: Any, **error: Any) -> dict[str, Any]:
    return {"quantity": quantity, "low": low, "high": high, **error}


def _rig(deflection_mm: int, load_kn: int, highest_hz: int) -> list[dict[str, Any]]:
    return [
        span("static_deflection", 0, deflection_mm, error_percent=1),
        span("deflection_amplitude", 0, deflection_mm // 2, error_percent=2),
        span("static_load", 0, load_kn, error_percent=1),
        span("load_amplitude", 0, load_kn // 2, error_percent=3),
        span("frequency", 2, highest_hz),
        span("counter", 0, 99_999_999),
    ]


# Name, type, ranges, and the days from today on which its latest certificate ends.
Item = tuple[str, str, list[dict[str, Any]], int]

RIGS: dict[str, Item] = {
    "big_rig": ("Стенд циклических испытаний № 1", "СЦИ-140", _rig(150, 140, 17), 210),
    "second_rig": ("Стенд циклических испытаний № 2", "СЦИ-100", _rig(150, 100, 10), 160),
    "small_rig": ("Стенд для лёгких пружин", "СЦИ-40", _rig(100, 40, 17), 90),
    "old_rig": ("Стенд резонансный", "СР-120", _rig(150, 120, 17), -12),
}
INSTRUMENTS: dict[str, Item] = {
    "press": ("Пресс тарировочный", "ПТ-200", [span("force", 0, 200, error_percent=1)], 140),
    "caliper": ("Штангенциркуль", "ШЦ-II-320", [span("length", 0, 320, error="0.05")], 190),
    "height_gauge": ("Штангенрейсмас", "ШР-630", [span("length", 0, 630, error="0.1")], 230),
    "thermometer": ("Термометр", "ТЦ-1", [span("temperature", -20, 60, error="0.3")], 110),
    "light_meter": ("Люксметр", "ЛМ-2", [span("illuminance", 10, 20_000, error_percent=8)], 18),
}


_is_busy = ContextVar("is_busy", default=False)


@dataclass(frozen=True)
class Laboratory:
    people: dict[str, User]
    # The real one, while the clock is set back.
    today: date
    equipment: dict[str, Equipment] = field(default_factory=dict)
    # The jobs that a step of a campaign waits for.
    awaited: type[Job] | None = None
    _keys: dict[str, UnlockedKey] = field(default_factory=dict)

    def settle(self) -> None:
        if not _is_busy.get():
            jobs.run_pending(self.awaited)

    @contextmanager
    def worker_busy(self) -> Iterator[None]:
        """Let the block's calculations wait until its end, where they are run together."""
        token = _is_busy.set(True)
        try:
            yield
        finally:
            _is_busy.reset(token)
        self.settle()

    def key_of(self, username: str) -> UnlockedKey:
        """Unlocked once only: checking a password is slow on purpose."""
        if username not in self._keys:
            self._keys[username] = unlock_key(self.people[username], PASSWORD)
        return self._keys[username]

    def equip(self, kind: Equipment.Kind, items: Mapping[str, Item], positions: int = 1) -> None:
        """Register those that it lacks, each with two years of certificates."""
        is_rig = kind == Equipment.Kind.RIG
        for key in (key for key in items if key not in self.equipment):
            (name, model, ranges, days_left), number = items[key], len(self.equipment) + 1
            self.equipment[key] = register_equipment(
                self.people["manager"],
                kind=kind,
                name=name,
                model=model,
                serial_number=str(4100 + 37 * number),
                inventory_number=f"ИЛ-{number:03}",
                positions=positions,
                ranges=Ranges.read({"ranges": ranges}),
            )
            for years_ago in (1, 0):
                last_day = self.today + timedelta(days=days_left - 365 * years_ago)
                add_certificate(
                    self.people["manager"],
                    self.equipment[key],
                    kind=Certificate.Kind.ATTESTATION if is_rig else Certificate.Kind.VERIFICATION,
                    number=f"ДЕМО-{last_day.year - 1}/{number:03}",
                    issuer="Центр метрологии (вымышленный)",
                    issued_on=last_day - timedelta(days=364),
                    valid_until=last_day,
                )


def found_laboratory(today: date, *, is_demo: bool = True) -> Laboratory:
    administrator = set_up(
        name="Испытательная лаборатория «Образец» (вымышленная)",
        address="г. Примерный, ул. Заводская, 1",
        accreditation="Аттестат аккредитации № ДЕМО-0001",
        time_zone=TIME_ZONE,
        language="ru",
        is_demo=is_demo,
        username=ADMINISTRATOR,
        full_name="Администратор (демо)",
        password=PASSWORD,
    )
    people = {ADMINISTRATOR: administrator} | {
        username: create_account(
            administrator,
            username=username,
            full_name=name,
            roles=[role],
            password=PASSWORD,
            temporary=False,
        )
        for username, (name, role) in ACCOUNTS.items()
    }
    laboratory = Laboratory(people, today)
    laboratory.equip(Equipment.Kind.RIG, RIGS, positions=2)
    laboratory.equip(Equipment.Kind.INSTRUMENT, INSTRUMENTS)
    return laboratory

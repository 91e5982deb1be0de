"""Random work through the services, with the promises checked after every move.

Typesetting and PDF signatures are replaced by stand-ins, which other tests cover.
Set RANDOM_WORK_GAMES for a longer run and RANDOM_WORK_SEED for other games. Add `-s` to see how
many moves were played.
"""

import os
import time
from collections import Counter
from contextlib import suppress
from copy import copy, deepcopy
from datetime import timedelta
from itertools import count
from random import Random
from types import SimpleNamespace

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.dispatch import Signal
from hypothesis import HealthCheck, Phase, note, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test

from calculations.core.inputs import RefusedError
from campaigns.review.equipment_used import certificates_used
from campaigns.sampling.pieces import spoilt_elsewhere
from campaigns.sampling.stock import free_specimens
from campaigns.services import samples
from campaigns.services.campaigns import cancel_campaign, resume_campaign
from campaigns.services.replacements import replace_specimen
from equipment.models import Certificate
from equipment.services import add_certificate, annul_certificate
from lims.services.people import change_account
from lims.trail import verification
from lims.trail import writing as trail
from protocols.models import Protocol
from protocols.services import register, signing
from protocols.services.amendments import abandon_amendment
from protocols.services.releases import reissue
from specimens.services import change_product, correct_specimen, mark_damaged, register_specimens
from tests.evidence import promises
from tests.evidence.helpers import redraw
from tests.evidence.kits import KITS, WHY, pick, progress_of

GAMES, MOVES_A_GAME = int(os.environ.get("RANDOM_WORK_GAMES", 1)), 30
SEED = os.environ.get("RANDOM_WORK_SEED", "")
REFUSALS = (ValidationError, PermissionDenied, RefusedError)


class Game:
    """The moves. Each takes a campaign, and a number that chooses among what it could act on."""

    def __init__(self, kit, plays, clock):
        self.kit, self.plays, self.clock = kit, plays, clock
        self.lab = plays[0].laboratory
        self.manager = self.lab.people["manager"]
        self.drawing = dict(plays[0].campaign.revision.drawing)

    def play(self, move, play, number):
        """Make the move, and return whether it was allowed."""
        play.batch.refresh_from_db()
        play.specimens = progress_of(play).specimens
        try:
            getattr(self, move)(play, number)
        except REFUSALS:
            return False
        finally:
            self.lab.settle()
        return True

    def advance(self, play, number):
        """Do what an honest laboratory would do next."""
        campaign = play.campaign
        if waiting := campaign.protocols.filter(status="signing", lead=None).first():
            play.sign(waiting.snapshot.signers[waiting.signatures.count() :], waiting)
        elif not campaign.is_editable:
            play.decide("accepted", WHY)
        else:
            self.work(play, number)

    def work(self, play, number):
        """Go on with an open campaign."""
        if progress_of(play).verdict == "retest" and play.campaign.retest_size is None:
            samples.draw_retest(play.technician, play.campaign)
        else:
            before = trail.head()
            self.kit.enter(play, number, self.clock)
            if trail.head() == before:
                play.submit(WHY)

    def spoil(self, play, number):
        self.kit.correct(play, number, is_faulty=True)

    def mend(self, play, number):
        self.kit.correct(play, number, is_faulty=False)

    def draw(self, play, number):
        other = copy(play)
        other.campaign = self.kit.open(play)
        self.plays.append(other)

    def cancel(self, play, number):
        is_cancelled = play.campaign.status == "cancelled"
        (resume_campaign if is_cancelled else cancel_campaign)(
            self.manager, play.campaign, reason=WHY
        )

    def damage(self, play, number):
        mark_damaged(self.manager, pick(play.batch.specimens.order_by("pk"), number), reason=WHY)

    def replace(self, play, number):
        self._replace(play, pick(play.specimens, number))

    def _replace(self, play, specimen):
        is_drawn = play.campaign.get_programme().sample.is_random
        if not (is_drawn or free_specimens(play.batch)):
            register_specimens(self.manager, play.batch, serials=[f"S{trail.head().number}"])
        spare = None if is_drawn else free_specimens(play.batch).first()
        member = play.campaign.members.get(specimen=specimen)
        replace_specimen(self.manager, member, reason=WHY, replacement=spare)

    def annul(self, play, number):
        if certificate := pick(certificates_used(progress_of(play)), number):
            annul_certificate(self.manager, certificate, reason=WHY)

    def recertify(self, play, number):
        for old in Certificate.objects.filter(is_annulled=True):
            details = {
                name: getattr(old, name) for name in ("kind", "number", "issued_on", "valid_until")
            }
            with suppress(ValidationError):
                add_certificate(self.manager, old.equipment, **details)

    def send_back(self, play, number):
        self._to_protocol(register.send_back, play)

    def amend(self, play, number):
        self._to_protocol(register.start_amendment, play)

    def withdraw(self, play, number):
        issued = play.campaign.protocols.filter(status="issued").leading()
        self._to_protocol(register.withdraw, play, issued)

    def reissue(self, play, number):
        self._to_protocol(reissue, play, play.campaign.protocols.first())

    def _to_protocol(self, service, play, protocol=None):
        if (protocol := protocol or play.campaign.protocols.leading()) is None:
            raise ValidationError("There is no protocol yet.")
        service(self.manager, protocol, reason=WHY)

    def abandon(self, play, number):
        abandon_amendment(self.manager, play.campaign, reason=WHY)

    def rename(self, play, number):
        if number % 2:
            change_product(self.manager, play.batch.product, name=f"Name {number}", reason=WHY)
        else:
            correct_specimen(self.manager, play.specimens[0], serial=f"R{number}", reason=WHY)

    def redraw(self, play, number):
        name, wrong = self.kit.slip
        redraw(play, **{name: wrong if number % 2 else self.drawing[name]})

    def decide(self, play, number):
        play.decide(pick(("accepted", "held", "accepted", "rejected"), number), WHY)

    def sign_as_anybody(self, play, number):
        if waiting := play.campaign.protocols.filter(status="signing", lead=None).first():
            play.sign([pick(("technician", "manager", "head"), number)], waiting)

    def wait(self, play, number):
        self.clock.shift(timedelta(days=1))

    def finish(self, play):
        """Bring a campaign to an end, with nothing but the ways out that the pages offer."""
        for move in ("recertify", "send_back", "abandon", "cancel"):
            if play.campaign in promises.unfinished():
                self.play(move, play, 0)
        self.play("redraw", play, 0)
        for _attempt in range(8):
            if play.campaign not in promises.unfinished():
                return
            # A shipping document rightly cannot be signed until an amendment is finished.
            if not self.play("work" if play.campaign.is_editable else "advance", play, 0):
                self.play("send_back", play, 0)
                for specimen in set(spoilt_elsewhere(play.campaign)) & {
                    s.pk for s in play.specimens
                }:
                    with suppress(*REFUSALS):
                        self._replace(play, specimen)
        self.advance(play, 0)
        assert play.campaign not in promises.unfinished()


MOVES = (
    *["advance"] * 20,
    *("spoil", "spoil", "mend", "draw", "cancel", "damage", "replace", "annul", "recertify"),
    *("send_back", "amend", "amend", "withdraw", "reissue", "abandon", "rename", "redraw"),
    *("decide", "sign_as_anybody", "wait"),
)


class RandomWork(RuleBasedStateMachine):
    def __init__(self, game, tally):
        super().__init__()
        self.game, self.tally, self.issued = game, tally, {}
        self.turns = count()
        self.start = transaction.savepoint()

    # Hypothesis favours simple values, and would repeat one move. It seeds the choice instead.
    @rule(seed=st.integers(0, 2**32))
    def move(self, seed):
        standard = self.game.plays[0].batch.product.standard
        random = Random(f"{SEED}{standard} {next(self.turns)} {seed}")
        move, number = random.choice(MOVES), random.randrange(420)
        play, before = random.choice(self.game.plays), trail.head()
        note(f"{move}, campaign {play.campaign.pk}, {number}")
        self.tally[move if self.game.play(move, play, number) else "refused"] += 1
        if trail.head() != before:
            self.check_promises()

    def check_promises(self):
        promises.accepted_batches_stand_on_sound_evidence()
        promises.no_document_ships_more_than_is_fit(self.issued)
        promises.no_issued_file_has_changed(self.issued)
        promises.nobody_has_approved_their_own_work()
        assert list(verification.faults()) == []

    def teardown(self):
        try:
            for play in self.game.plays:
                self.game.finish(play)
                self.check_promises()
        finally:
            transaction.savepoint_rollback(self.start)


@pytest.fixture
def stand_ins(monkeypatch):
    seeds = count()
    monkeypatch.setattr(
        samples, "secrets", SimpleNamespace(token_hex=lambda size: str(next(seeds)))
    )
    monkeypatch.setattr(Protocol, "perform", lambda self: self.snapshot.model_dump_json().encode())
    monkeypatch.setattr(
        signing, "_signed", lambda protocol, file, role, *rest: file.read() + role.encode()
    )
    monkeypatch.setattr(verification, "auditing", Signal())


@pytest.mark.slow
@pytest.mark.parametrize("standard", KITS)
def test_no_work_breaks_a_promise(standard, lab, clock, stand_ins):
    # The technician holds every role, so that only the rule about one's own work stops them.
    change_account(
        lab.people["admin"], lab.people["technician"], roles=["technician", "manager", "head"]
    )
    for username in ("technician", "manager", "head"):
        lab.key_of(username)
    kit, tally = KITS[standard], Counter()
    plays, now = kit.start(lab), time.time()

    def new_game():
        clock.move_to(now)
        return RandomWork(Game(kit, deepcopy(plays, {id(lab): lab}), clock), tally)

    options = settings(
        max_examples=GAMES,
        stateful_step_count=MOVES_A_GAME,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(new_game, settings=options, _min_steps=MOVES_A_GAME)

    print(f"\n{standard}: {tally.total()} moves, {dict(tally)}")
    assert tally["advance"]

from functools import partial

import pytest

from campaigns.models import Run
from tests.campaigns.actions import STEPS, as_typed, at_once, certify_only, march, table
from tests.campaigns.pages import Page, form_at, is_accepted, refusal, send, text_of, url

# 500 000 cycles at 5 Hz take 27 h 46 min 40 s.
PLAN = {"frequency_hz": "5", "starts_at": as_typed(march(3))}
FINISH = march(4, 13, 47)


def booking_url(trial):
    return url("campaigns:book", trial.campaign, "fatigue")


@pytest.fixture
def book(client_of, lab):
    def booked(trial, rig="big_rig", **typed):
        typed = PLAN | {"rig": lab.equipment[rig].pk} | typed
        return send(client_of("technician"), booking_url(trial), typed)

    return booked


def test_both_springs_share_a_run_whose_finish_is_forecast(measured, book, client_of):
    response = book(measured)

    run = Run.objects.get()
    assert (run.specimens, run.target_cycles, run.ends_at) == (measured.specimens, 500_000, FINISH)
    assert "4 Mar 2026, 13:47" in text_of(client_of("auditor").get(response.url))
    assert "4 Mar 2026, 13:47" in text_of(client_of("auditor").get(url("campaigns:rigs")))


@pytest.mark.parametrize(
    ("rig", "typed", "reason"),
    [
        ("old_rig", {}, "The rig has no attestation on 3 Mar 2026"),
        ("small_rig", {}, "Static load: 91 kN is outside the range of 0 to 40"),
        ("second_rig", {"frequency_hz": "10,5"}, "10.5 Hz is outside the range of 2 to 10"),
        ("big_rig", {"frequency_hz": "1.999"}, "from 2 to 17 Hz"),
        ("big_rig", {"frequency_hz": "17.001"}, "from 2 to 17 Hz"),
        ("big_rig", {"starts_at": "2026-03-01T23:59"}, "before its specimens were measured"),
    ],
)
def test_a_booking_is_refused_with_the_reason(measured, book, rig, typed, reason):
    assert reason in refusal(book(measured, rig, **typed))
    assert not Run.objects.exists()


@pytest.mark.parametrize("frequency", ["2", "17"])
def test_the_ends_of_the_frequency_range_are_allowed(measured, book, frequency):
    assert is_accepted(book(measured, frequency_hz=frequency))


def test_springs_side_by_side_add_their_loads_but_share_their_deflection(measured, book):
    together = refusal(book(measured, "small_rig", drive="load"))
    alone = refusal(book(measured, "small_rig", specimens=[measured.specimens[0].pk]))

    assert "Static load: 91 kN" in together
    assert "Static load: 45.5 kN" in alone
    # The rig has 100 mm of travel, which two deflections of 60 mm would exceed.
    assert "Static deflection:" not in together


def test_the_attestation_must_last_to_the_forecast_finish(measured, book, lab):
    certify_only(lab, "big_rig", (1, 3))

    assert "The rig has no attestation on 4 Mar 2026" in refusal(book(measured))
    assert is_accepted(book(measured, frequency_hz="17"))


def test_the_choice_of_rigs_follows_the_typing_and_leaves_an_unfit_one(measured, client_of, lab):
    client = client_of("technician")
    typed = form_at(client, booking_url(measured)) | PLAN
    typed |= {"frequency_hz": "12", "rig": lab.equipment["second_rig"].pk}

    page = Page(client.get(booking_url(measured), typed, headers={"HX-Request": "true"}))

    # 500 000 cycles at 12 Hz take 11 h 34 min 27 s.
    assert "3 Mar 2026, 21:35" in page.text
    assert "12 Hz is outside the range" in page.text
    assert page.fields["rig"] == [str(lab.equipment["big_rig"].pk)]


def test_a_spring_without_its_regime_cannot_be_booked(trial, client_of, lab):
    client = client_of("technician")
    typed = PLAN | {"rig": lab.equipment["big_rig"].pk, "specimens": trial.specimens[0].pk}
    typed |= {"drive": "deflection", "target_cycles": 500_000}

    assert client.get(booking_url(trial)).url == trial.campaign.get_absolute_url()
    assert not is_accepted(client.post(booking_url(trial), typed))


def test_a_spring_is_in_one_booking_at_a_time(measured, book):
    first = [measured.specimens[0].pk]

    assert is_accepted(book(measured, specimens=first))
    assert not is_accepted(book(measured, "second_rig", specimens=first))


@pytest.mark.parametrize(
    ("start", "is_free"),
    [(march(2, 6, 13), True), (march(2, 6, 14), False), (march(4, 13, 46), False), (FINISH, True)],
)
def test_bookings_of_a_rig_may_touch_but_not_overlap(measured, rival, book, start, is_free):
    rival.book(march(3))

    response = book(measured, starts_at=as_typed(start))

    assert is_accepted(response) is is_free
    assert is_free or "uses the rig from 3 Mar 2026, 10:00 to 4 Mar 2026, 13:47" in text_of(
        response
    )


def test_a_booking_may_move_over_its_own_time_but_not_over_anothers(measured, rival, client_of):
    rival.book(march(3))
    run = measured.book(march(5))
    move = partial(send, client_of("technician"), url("campaigns:rebook", run))

    assert "uses the rig" in refusal(move(starts_at=as_typed(march(4)), rig=run.rig_id))
    assert is_accepted(move(starts_at=as_typed(march(5, 12))))
    run.refresh_from_db()
    assert run.ends_at == march(6, 15, 47)


def test_a_booking_whose_regime_has_gone_stale_says_so_when_moved(measured, client_of):
    run = measured.book(march(3))
    for spring in measured.specimens:
        measured.record("tarring", spring, table(STEPS[1:]), "One step was not read")

    response = send(client_of("technician"), url("campaigns:rebook", run), rig=run.rig_id)

    assert "The regime is not up to date" in refusal(response)


def test_the_form_proposes_a_start_at_which_some_rig_is_free(measured, rival, client_of, lab):
    rival.book(march(2))
    certify_only(lab, "second_rig")

    offered = form_at(client_of("technician"), booking_url(measured))

    assert offered["starts_at"] == [as_typed(march(3, 13, 47))]


def test_a_cancelled_booking_frees_the_rig(measured, rival, book, client_of):
    run = rival.book(march(3))

    send(client_of("manager"), url("campaigns:cancel_booking", run), reason="Put off")

    assert is_accepted(book(measured))


def test_an_overdue_run_holds_its_rig_until_it_is_ended(rival, running, book):
    assert "uses the rig" in refusal(book(rival, starts_at=as_typed(march(7))))

    running.reach("end", 500_000)

    assert is_accepted(book(rival, starts_at=as_typed(march(7))))


def test_a_run_that_has_started_cannot_be_cancelled(running, client_of):
    address = url("campaigns:cancel_booking", running.run)

    assert "has not started" in refusal(send(client_of("technician"), address, reason="Put off"))


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("is_moved", [False, True], ids=["two bookings", "a booking and a move"])
def test_simultaneous_requests_cannot_book_a_rig_twice(measured, rival, client_of, lab, is_moved):
    other = url("campaigns:rebook", rival.book(march(9))) if is_moved else booking_url(rival)
    posts = []
    for address in (booking_url(measured), other):
        client = client_of("technician")
        typed = form_at(client, address) | PLAN | {"rig": lab.equipment["big_rig"].pk}
        posts.append(partial(client.post, address, typed))

    answers = at_once(*posts)

    assert sorted(map(is_accepted, answers)) == [False, True]
    assert Run.objects.filter(starts_at=march(3)).count() == 1

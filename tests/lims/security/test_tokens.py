from hashlib import sha256

import pytest
from django.core.management import CommandError, call_command

from lims.models import ApiToken, TrailEntry
from lims.services.people import change_account, issue_token


def status(client, token):
    headers = {"Authorization": f"Bearer {token}"}
    return client.get("/api/v1/protocols/", headers=headers).status_code


def test_a_token_is_printed_alone_and_only_its_hash_is_stored(lab, client, capsys):
    call_command("token", "auditor")
    (token,) = capsys.readouterr().out.splitlines()
    assert status(client, token) == 200
    assert ApiToken.objects.get().digest == sha256(token.encode()).hexdigest()
    assert token not in str([*ApiToken.objects.values(), *TrailEntry.objects.values()])


def test_nothing_but_the_token_itself_is_accepted(technician, client):
    token = issue_token(technician)
    for wrong in (ApiToken.objects.get().digest, token[:-1], "", f"{token} {token}", "é"):
        assert status(client, wrong) == 401


def test_a_deactivated_accounts_tokens_stop_and_it_gets_no_more(lab, technician, client):
    tokens = issue_token(technician), issue_token(technician)
    assert [status(client, token) for token in tokens] == [200, 200]
    change_account(lab.people["admin"], technician, is_active=False)
    assert [status(client, token) for token in tokens] == [401, 401]
    with pytest.raises(CommandError, match="no active account"):
        call_command("token", "technician")

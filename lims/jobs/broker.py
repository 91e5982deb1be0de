"""Talking to the broker so that its absence never holds up a request."""

import logging
import time
from collections.abc import Callable
from functools import cache

from django.conf import settings
from kombu.exceptions import OperationalError
from redis import Redis, RedisError

# One sweep may send a hundred jobs, and only the first of them should wait for a timeout.
LEFT_ALONE_S = 5.0

logger = logging.getLogger(__name__)

_left_alone_until = 0.0


def attempt(call: Callable[[], object]) -> bool:
    """Make the call, unless the broker has just failed. Return whether it went through."""
    global _left_alone_until
    if time.monotonic() < _left_alone_until:
        return False
    try:
        call()
    except (OperationalError, RedisError) as error:
        logger.warning("The broker does not answer, so jobs are waiting: %s", error)
        _left_alone_until = time.monotonic() + LEFT_ALONE_S
        return False
    return True


def is_up() -> bool:
    return not settings.REDIS_URL or attempt(_redis().ping)


@cache
def _redis() -> Redis:
    timeout_s = settings.REDIS_TIMEOUT_S
    return Redis.from_url(
        settings.REDIS_URL, socket_timeout=timeout_s, socket_connect_timeout=timeout_s
    )

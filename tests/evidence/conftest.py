from tests.campaigns.stages import *  # noqa: F403

import pytest

from rideshare_cli import LearnSettings, learn_commutes
from tests.support.traces import DEVICES, Lived, write_csv


@pytest.fixture
def learnt():
    """What is learnt of one life, with exact places unless a blur is given."""

    def learn(life, device="sparse phone", seed=0, blur=0, **given):
        path = write_csv(
            "trace.csv", {"Sample A": Lived(life, seed).fixes(DEVICES[device])}, life.zone
        )
        return learn_commutes(path, settings=LearnSettings(blur=blur), **given)

    return learn

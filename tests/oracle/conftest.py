from decimal import Context, Decimal

import pytest
from mpmath import mp


@pytest.fixture
def assert_honest():
    """The truth lies within the error claimed, and the text is the truth correctly rounded."""

    def check(value, truth):
        with mp.workdps(200):
            assert abs(value.value - truth) <= value.error
            if value.digits:
                shown = Decimal(value.text)
                assert shown == Context(prec=len(shown.as_tuple().digits)).create_decimal(str(truth))

    return check

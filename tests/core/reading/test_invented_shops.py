import pytest

from tests.core.reading.invented_shops import invented_shop, outcome


@pytest.mark.slow
@pytest.mark.usefixtures("in_this_process")
def test_no_shop_is_misread_and_nine_in_ten_need_no_question():
    """Where two keys hold the very same numbers, the values cannot tell, and asking is right."""
    unasked = []
    for seed in range(300):
        shop = invented_shop(seed)
        went, said = outcome(shop)
        assert went in (["asks"] if shop.has_tie else ["right", "asks"]), (
            seed,
            shop.headings,
            said,
        )
        unasked += [] if shop.has_tie else [went == "right"]
    assert len(unasked) > 200
    assert sum(unasked) >= 0.9 * len(unasked)

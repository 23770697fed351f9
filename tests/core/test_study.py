from taktbook.core.study import times_faster


def test_more_than_is_never_rounded_up():
    assert times_faster(19.9, 1, finished=False) == "more than 19"
    assert times_faster(48.2, 1, finished=True) == "48"

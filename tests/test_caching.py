import weakref

import numpy as np

from explorer.caching import bounded_cache


def test_the_least_recently_used_entries_make_room_by_their_size():
    made = []

    @bounded_cache(megabytes=1)
    def zeros(name, kilobytes):
        made.append(name)
        return {"nested": [np.zeros(125 * kilobytes)]}

    for name, kilobytes in [("a", 400), ("b", 400), ("a", 400), ("c", 400), ("a", 400), ("b", 400)]:
        zeros(name, kilobytes)
    assert made == ["a", "b", "c", "b"]
    for name, kilobytes in [("huge", 2000), ("huge", 2000), ("a", 400), ("b", 400)]:
        zeros(name, kilobytes)
    assert made[4:] == ["huge", "huge"]


def test_a_key_of_ones_own_does_not_keep_the_argument_alive():
    total = bounded_cache(megabytes=1, key=lambda array, name: name)(lambda array, name: float(array.sum()))
    array = np.ones(10**6)
    reference = weakref.ref(array)
    assert total(array, "ones") == 10**6
    del array
    assert reference() is None
    assert total(None, "ones") == 10**6


def test_an_estimate_stands_in_for_the_weight():
    made = []
    cached = bounded_cache(megabytes=1, estimate=lambda _, size: size)(lambda size: made.append(size))
    for size in (600_000, 600_000, 500_000, 600_000):
        cached(size)
    assert made == [600_000, 500_000, 600_000]

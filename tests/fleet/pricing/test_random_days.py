"""Whatever the day, the options and the replies, `quoted` and `confirmed` must pass `verify`."""

import random

import pytest

from tests.support.quotes import answers, confirmed, prices, quoted, request


@pytest.mark.parametrize("seed", range(12))
def test_no_price_rises_and_no_promise_is_broken(seed):
    draw = random.Random(seed)
    bookings = [
        f"P{n} {'>'.join(map(str, draw.sample(range(-15, 15), 2)))} 09:{draw.randrange(60):02} "
        f"{draw.choice('112')},{draw.choice('0001')},{draw.choice(['', '', '12:00'])}"
        for n in range(7)
    ]
    quotes = quoted(
        *bookings,
        columns="passengers,wheelchairs,return",
        vehicles=2,
        seats=2,
        samples=2,
        reply_by="18:00",
        binding=bool(seed % 2),
        mechanism=("clusters", "deviations")[seed // 2 % 2],
        replan=seed % 3 > 0,
        vehicle_cost=draw.choice([0, 5]),
    )

    def replies():
        words, times = ["yes", "yes", "yes", "no", "hm"], ["17:00", "17:30", "19:00", ""]
        ids = draw.choices(list(prices(quotes)), k=8)
        return [f"{who},{draw.choice(words)},{draw.choice(times)}" for who in ids]

    first = confirmed(quotes, *replies())
    second = confirmed(quotes, *replies(), keep=first)

    for who, answer in answers(second).items():
        if answer == "confirmed":
            assert request(second, who)["price"] == prices(quotes)[who]
        if answers(first)[who] == "confirmed" and answer != "turned_down":
            assert request(second, who)["pickup_s"] == request(first, who)["pickup_s"]

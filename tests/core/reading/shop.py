"""An invented shop's order lines, which tests write out as many kinds of export."""

import random
from collections import Counter
from datetime import datetime, timedelta

GOODS = [
    f"{taste} {kind}"
    for kind in ("tea", "jam", "soda", "loaf", "soup")
    for taste in ("plum", "fig", "lime", "oat", "leek", "pear")
]


def order_lines(seed=0, customers=25, orders=70):
    """The fields that a template may use, for each line."""
    rng, lines = random.Random(seed), []
    for order in range(orders):
        user = order if order < customers else rng.randrange(customers)
        when = datetime(2024, 1, 13) + timedelta(hours=31 * order, seconds=rng.randrange(3000))
        status = rng.choice(["paid"] * 5 + ["refunded"])
        for line, item in enumerate(rng.sample(range(len(GOODS)), rng.randint(1, 6)), 1):
            quantity, price = rng.choice([1, 1, 1, 2, 3, 5]), 1.49 + item * 37 % 23
            lines.append(
                {
                    **{
                        "u": 5000 + user * 7,
                        "email": f"p{user}@example.org",
                        "who": f"Ann B{user}",
                    },
                    **{"i": 300 + item * 3, "sku": f"K-{item}", "title": GOODS[item]},
                    **{"o": 1001 + order, "line": line, "key": 90_000 + len(lines)},
                    **{"q": quantity, "price": f"{price:.2f}", "sum": f"{price * quantity:.2f}"},
                    **{"day": when.date(), "when": when, "t": 1_700_000_000 + order * 9000},
                    **{"cat": GOODS[item].split()[1], "catno": item // 6 + 1, "age": 20 + user},
                    **{"city": "ABCDE"[user % 5] + "ville", "status": status},
                    **{"first_status": status if line == 1 else "", "flag": rng.randint(0, 1)},
                    **{"r": 1 + (user * 7 + item * 3 + user * item) % 5, "avg": 3 + item % 19 / 10},
                    **{"plays": int(rng.paretovariate(0.7)), "dow": order % 7},
                    "event": rng.choice(["view"] * 4 + ["addtocart", "transaction"]),
                    "noise": f"{rng.uniform(0, 60):.2f}",
                }
            )
    return lines


def export(header, template, lines):
    body = "".join(template.format(**line) + "\n" for line in lines)
    return f"{header}\n{body}" if header else body


def links(lines, user, item, rated=False):
    pairs = Counter(
        (str(line[user]), str(line[item])) for line in lines if not rated or line["r"] > 2
    )
    return set(pairs)

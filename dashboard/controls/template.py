"""A file to start from. Its ratings are invented, and enough for a comparison."""

import random
from datetime import date, timedelta

USERS, ITEMS, TASTES, RATINGS_EACH = 60, 150, 5, 25


def template_text() -> str:
    """Each user has one of a few tastes, and rates the items of that taste often and well."""
    rng, lines = random.Random(0), ["user,item,rating,date"]
    for user in range(USERS):
        own = range(user % TASTES, ITEMS, TASTES)
        items = rng.sample(own, RATINGS_EACH * 2 // 3)
        items += rng.sample(sorted(set(range(ITEMS)) - set(own)), RATINGS_EACH - len(items))
        for item in sorted(items):
            rating = rng.randint(3, 5) if item in own else rng.randint(1, 4)
            day = date(2024, 1, 1) + timedelta(rng.randrange(365))
            lines.append(f"user {user + 1},item {item + 1},{rating},{day}")
    return "\n".join(lines) + "\n"

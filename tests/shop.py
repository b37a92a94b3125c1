"""A small shop of the tests' own, with names, titles, categories and postage on every order."""

import numpy as np
import pandas as pd

GOODS = {
    "Tea": ["Assam", "Sencha", "Oolong", "Teapot", "Strainer", "Honey", "Rooibos", "Caddy"],
    "Coffee": ["Mocha", "Filter", "Grinder", "Espresso", "Kettle", "Scales", "Jug", "Tamper"],
    "Baking": ["Flour", "Yeast", "Whisk", "Tin", "Vanilla", "Sieve", "Almonds", "Cocoa"],
}
FIRST_NAMES = "Ada", "Bo", "Cy", "Dee", "Émile", "Fay", "Gus", "Hal", "Ida", "Jo", "Kai", "Lu"
LAST_NAMES = "Ash", "Birch", "Cedar", "Elm", "Fir", "Hazel", "Larch", "Oak", "Pine", "Yew"


def shop_frame():
    """120 customers, each with three orders from one category. Half of them pay postage."""
    rng, rows = np.random.RandomState(0), []
    for customer in range(120):
        name = f"{FIRST_NAMES[customer % 12]} {LAST_NAMES[customer // 12]}"
        who = f"C{customer:03}", name, f"c{customer}@example.com"
        category = list(GOODS)[customer % 3]
        for day in sorted(rng.choice(300, 3, replace=False)):
            date = str(np.datetime64("2024-01-01") + day)
            for place in rng.choice(8, 2, replace=False):
                what = f"{category[0]}-{place}", GOODS[category][place], category
                rows.append((date, *who, *what, rng.randint(1, 4)))
            if customer % 2:
                rows.append((date, *who, "POST", "Postage", "Fees", 1))
    columns = "date customer_id customer_name email product_id product_name category quantity"
    return pd.DataFrame(rows, columns=columns.split())

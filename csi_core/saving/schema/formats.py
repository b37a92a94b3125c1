"""What a saved comparison of each format holds. A released description is never changed.

Metrics are keys of maps, so a new one needs no new format. Any other addition does, with a step
in `migrations`.
"""

from csi_core.saving.schema.shapes import (
    Flag,
    ListOf,
    MapOf,
    Number,
    Numbers,
    Option,
    OrNull,
    Text,
    record,
)

TEXT, NUMBER = Text(), Number()
COUNT = Number(0, 2**53, whole=True)
SHARE = Number(-1e-6, 1 + 1e-6)  # with room for rounding
MEASURE = OrNull(Number(-1e15, 1e15))  # small enough to square and add

_SETTINGS_1 = record(
    threshold=OrNull(NUMBER),
    min_user_likes=COUNT,
    min_item_likes=COUNT,
    sample_users=OrNull(COUNT),
    sample_seed=COUNT,
    methods=ListOf(TEXT),
    length=COUNT,
    seeds=ListOf(COUNT),
    split=TEXT,
    test_fraction=NUMBER,
    last_n=COUNT,
    tune=OrNull(TEXT),
)
_DATA_1 = record(
    users=COUNT,
    items=COUNT,
    links=COUNT,
    threshold=OrNull(NUMBER),
    name=TEXT,
    fingerprint=TEXT,
    test_name=OrNull(TEXT),
    test_fingerprint=OrNull(TEXT),
    read_options=MapOf(Option()),
)
_RESULT_1 = record(
    name=TEXT,
    method=TEXT,
    label=TEXT,
    parameters=ListOf(MapOf(NUMBER)),  # for each seed that was run
    tuned=ListOf(TEXT),
    values=MapOf(ListOf(MEASURE)),  # metric → each seed's value
    recall_curve=Numbers(SHARE),
    recall_spread=OrNull(Numbers(SHARE)),
    user_values=MapOf(Numbers(SHARE)),  # metric → each user's value
    item_band_values=MapOf(ListOf(OrNull(SHARE))),
)
_FORMAT_1 = record(
    settings=_SETTINGS_1,
    data=_DATA_1,
    split=record(
        test_links=COUNT,
        cold_users=ListOf(COUNT),  # for each seed that was run
        cold_items=ListOf(COUNT),
        overlap=COUNT,
        filtered=COUNT,
        untimed=COUNT,
    ),
    results=ListOf(_RESULT_1),
    refused=MapOf(TEXT),
    user_ids=ListOf(TEXT),
    user_likes=Numbers(COUNT),
    user_weights=MapOf(Numbers(SHARE)),
    item_bands=ListOf(record(name=TEXT, fewest=COUNT, most=COUNT, members=COUNT)),
    version=TEXT,
)

_FORMAT_2 = _FORMAT_1.extended(
    settings=_SETTINGS_1.extended(fill=TEXT, split_date=OrNull(TEXT)),
    data=_DATA_1.extended(like_text=OrNull(TEXT)),
    results=ListOf(
        _RESULT_1.extended(
            history_values=OrNull(MapOf(ListOf(OrNull(SHARE)))),  # with history, and without
            at_edge=ListOf(TEXT),
        )
    ),
    doubts=ListOf(TEXT),
    history=OrNull(ListOf(record(users=OrNull(Number(0, 2**53)), share=SHARE))),
    search=OrNull(
        record(
            goal=TEXT,
            effort=TEXT,
            chosen=TEXT,
            stopped=Flag(),
            attempts=ListOf(record(name=TEXT, value=MEASURE)),
            methods=ListOf(TEXT),
        )
    ),
)

FORMATS = {1: _FORMAT_1, 2: _FORMAT_2}
LATEST = max(FORMATS)

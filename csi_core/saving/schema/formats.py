"""What a saved comparison of each format holds. A released description is never changed.

Metrics are keys of maps, so a new one needs no new format. Any other addition does, with a step
in `migrations`.
"""

from csi_core.saving.schema.shapes import (
    Flag,
    Flags,
    ListOf,
    MapOf,
    Moment,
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
_SPLIT_1 = record(
    test_links=COUNT,
    cold_users=ListOf(COUNT),  # for each seed that was run
    cold_items=ListOf(COUNT),
    overlap=COUNT,
    filtered=COUNT,
    untimed=COUNT,
)
_FORMAT_1 = record(
    settings=_SETTINGS_1,
    data=_DATA_1,
    split=_SPLIT_1,
    results=ListOf(_RESULT_1),
    refused=MapOf(TEXT),
    user_ids=ListOf(TEXT),
    user_likes=Numbers(COUNT),
    user_weights=MapOf(Numbers(SHARE)),
    item_bands=ListOf(record(name=TEXT, fewest=COUNT, most=COUNT, members=COUNT)),
    version=TEXT,
)

_SETTINGS_2 = _SETTINGS_1.extended(fill=TEXT, split_date=OrNull(TEXT))
_DATA_2 = _DATA_1.extended(like_text=OrNull(TEXT))
_RESULT_2 = _RESULT_1.extended(
    history_values=OrNull(MapOf(ListOf(OrNull(SHARE)))),  # with history, and without
    at_edge=ListOf(TEXT),
)
_SEARCH_2 = record(
    goal=TEXT,
    effort=TEXT,
    chosen=TEXT,
    stopped=Flag(),
    attempts=ListOf(record(name=TEXT, value=MEASURE)),
    methods=ListOf(TEXT),
)
_FORMAT_2 = _FORMAT_1.extended(
    settings=_SETTINGS_2,
    data=_DATA_2,
    results=ListOf(_RESULT_2),
    doubts=ListOf(TEXT),
    history=OrNull(ListOf(record(users=OrNull(Number(0, 2**53)), share=SHARE))),
    search=OrNull(_SEARCH_2),
)

_OUTSIDE_3 = record(
    file=TEXT,
    read_as=TEXT,
    personal=Flag(),
    seeded=Flag(),
    missing=COUNT,
    unlisted=COUNT,
    short=COUNT,
    unknown_users=COUNT,
    unknown_items=COUNT,
    repeats=COUNT,
    owned=COUNT,
    leak=OrNull(TEXT),
)
_AHEAD_3 = record(
    outcome=TEXT,
    split=OrNull(TEXT),
    people=COUNT,
    repeat_share=OrNull(SHARE),
    rival=OrNull(TEXT),
    found=SHARE,
    rival_found=SHARE,
)
_SPLIT_3 = _SPLIT_1.extended(repeat_share=OrNull(SHARE))
_DATA_3 = _DATA_2.extended(verb=TEXT, title=OrNull(TEXT), files=ListOf(TEXT))
_FORMAT_3 = _FORMAT_2.extended(
    settings=_SETTINGS_2.extended(repeats=Flag()),
    data=_DATA_3,
    split=_SPLIT_3,
    results=ListOf(_RESULT_2.extended(outside=OrNull(_OUTSIDE_3))),
    user_has_history=OrNull(Flags()),
    ahead=OrNull(_AHEAD_3),
)

_OUTSIDE_4 = _OUTSIDE_3.extended(unclear=OrNull(TEXT), restricted=Flag())
_RESULT_4 = _RESULT_2.extended(outside=OrNull(_OUTSIDE_4))
_PERIOD_4 = OrNull(record(start=Moment(), end=Moment()))
_FORMAT_4 = _FORMAT_3.extended(
    data=_DATA_3.extended(read_plan=MapOf(Option())),
    split=_SPLIT_3.extended(
        period=_PERIOD_4, newcomer_share=OrNull(SHARE), new_item_share=OrNull(SHARE)
    ),
    search=OrNull(_SEARCH_2.extended(for_newcomers=OrNull(TEXT))),
    ahead=OrNull(
        _AHEAD_3.extended(hit_rate=OrNull(SHARE), rival_hit_rate=OrNull(SHARE), period=_PERIOD_4)
    ),
    results=ListOf(_RESULT_4),
)

FORMATS = {1: _FORMAT_1, 2: _FORMAT_2, 3: _FORMAT_3, 4: _FORMAT_4}
LATEST = max(FORMATS)

"""Every weight by which columns compete for a role, in points. The most points win."""

# What a heading says for the user or the item, by the facet of its word.
NAMED = {"id": 10, "": 9.7, "email": 8, "name": 7.5}
VAGUELY_NAMED = {"user id": 5.8, "item id": 8.5, "other": 5.5}
LOOSE_HEADING = -2  # it also has words that are not understood
CLEARLY_NAMED = 7  # from here on, not even dates in the cells rule a column out
EMAILS, FIRM, TITLE, LISTS = 7, 5.6, 5.2, 5
BARE_NAME, FIRM_BESIDE_NAME, ORDER_AS_USER = 4.7, 4.65, 4.6
UNNAMED = 3.0  # only its place speaks for it
ROW_AS_USER, TRAIT_AS_ITEM = 2.9, 1.2

# What its values say against it.
ALL_EMPTY, CONSTANT, STAFF, ONE_FOR_EACH_ORDER = -4, -6, -3, -1.6
UNSOUND = 0.55  # the share of its heading's points that it keeps if it does not behave like an ID
# Only for a column without a telling name.
PLACE, LAST_PLACE = -0.4, 4
LAST_SCALE, TWO_VALUES, FEW_VALUES, EPOCHS, NO_ID, ID_OF_A_NAME = -5, -2, -1.6, -1.5, -1, 1
ITEM_FIRST, AMAZON_ORDER = -2, 1

# For the rating or the amount.
RATING, RATING_PHRASE, UNSURE_RATING, NUMBER, AMOUNT = 10, 8.5, 7, 5, 5
NAMED_VALUE = 4  # with fewer points, only the values and the place speak for the column
USUAL_SCALE, COUNTS, OTHER_SCALE, SPOILED, ONE_MARK = 3, 2.5, 1.5, 1, 0.5
BESIDE_THE_ITEM, CONSTANT_RATING, CONSTANT_NUMBER = 0.6, -2, -2.5

# With a smaller lead over the next column, the reader says that it is in doubt.
CLEAR_ID_LEAD, CLEAR_VALUE_LEAD = 1.5, 1.2

import copy
import json
import pickle

import pytest

from csi_core.errors import ReadError
from csi_core.notices import Notice, as_notice


def parts(notice):
    return str(notice), notice.code, notice.cause, notice.options


def test_a_notice_is_text_and_survives_copying():
    notice = Notice("odd", "{A} is odd.", "Set {length} to {name}, or {length}.", name="{x}")
    text = '{A} is odd. Set "List length" (--length) to {x}, or "List length" (--length).'
    assert parts(notice) == (text, "odd", "{A} is odd.", ("length",))
    assert json.dumps([notice]) == json.dumps([text])
    assert parts(copy.deepcopy(notice)) == parts(notice)
    assert parts(as_notice(pickle.loads(pickle.dumps(ReadError(notice))))) == parts(notice)
    with pytest.raises(AttributeError):
        notice.code = "even"


def test_a_changed_notice_keeps_its_code_and_options():
    notice = Notice("odd", "Odd.", "Set {seeds}.").prefixed("In a: ").with_remedy("Or {effort}.")
    text = 'IN A: ODD. SET "SPLIT SEEDS" (--SEEDS). OR "EFFORT" (--EFFORT).'
    assert parts(notice.reworded(str.upper)) == (text, "odd", "IN A: ODD.", ("seeds", "effort"))


def test_plain_text_names_no_options():
    assert as_notice(ReadError('Set "Sheet" (--sheet).')).options == ()

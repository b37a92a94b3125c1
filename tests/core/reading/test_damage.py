"""Whatever is done to a file of any form, it gives a result or a named cause."""

import bz2
import gzip
import io
import lzma
import random

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.io
import scipy.sparse

from csi_core.errors import ReadError
from csi_core.reading import read_ratings, reading_bytes
from tests.core.reading import files

ROWS = [(f"u{n // 4}", f"m{n % 7}", n % 5 + 1) for n in range(24)]
FRAME = pd.DataFrame(ROWS, columns=["user", "item", "rating"])
TABLE, TEXT = [list(FRAME), *ROWS], FRAME.to_csv(index=False).encode()
ARROW = pa.Table.from_pandas(FRAME.astype({"item": "category"}))
MATRIX = scipy.sparse.coo_array(np.arange(1, 25).reshape(6, 4) % 5 + 1)


def matrix_market():
    scipy.io.mmwrite(buffer := io.BytesIO(), MATRIX)
    return buffer.getvalue()


def timeless_xlsx():
    parts = files.parts_of(files.xlsx(TABLE))
    return files.zip_of({name: part for name, part in parts.items() if "docProps" not in name})


FORMS = {
    "text": lambda: TEXT,
    "gzip": lambda: gzip.compress(TEXT, mtime=0),
    "bzip2": lambda: bz2.compress(TEXT),
    "xz": lambda: lzma.compress(TEXT),
    "zip": lambda: files.zip_of({"ratings.csv": TEXT, "movies.csv": b"id,title\nm1,Up\n"}),
    "tar": lambda: files.tar_of("ratings.csv", TEXT)[:2048],
    "JSON": lambda: FRAME.to_json(orient="records").encode(),
    "JSON Lines": lambda: FRAME.to_json(orient="records", lines=True).encode(),
    "Matrix Market": matrix_market,
    "Netflix": lambda: "".join(f"{n % 7}:\n{n // 4},3,2005-01-02\n" for n in range(24)).encode(),
    "xlsx": timeless_xlsx,
    "xlsb": lambda: files.xlsb(TABLE),
    "xls": lambda: files.xls(TABLE),
    "ods": lambda: files.ods(TABLE),
    "Parquet": lambda: FRAME.to_parquet(compression=None),
    "SQLite": lambda: files.sqlite({"ratings": FRAME}),
    "MATLAB": lambda: files.matlab({"R": MATRIX.tocsc()}),
    "Feather 1": lambda: files.feather_1(ARROW),
    "Feather": lambda: files.arrow(ARROW),
    "Feather, packed": lambda: files.arrow(ARROW, "lz4"),
    "Arrow stream": lambda: files.arrow(ARROW, writer=pa.ipc.new_stream),
} | {
    f"npz, {form}": lambda form=form: files.npz(MATRIX.asformat(form))
    for form in ("csr", "csc", "coo", "bsr", "dia")
}
TRIALS = {"xls": 3, "xlsb": 3, "Feather 1": 3, "SQLite": 2, "MATLAB": 2}  # each starts a process


def damaged(data, rng):
    """A zip file's checksums would hide most damage from the parser, so it is done inside too."""
    if data.startswith(b"PK") and rng.random() < 0.8:
        parts = files.parts_of(data)
        name = rng.choice([name for name in parts if "theme" not in name])
        return files.zip_of(parts | {name: damaged(parts[name], rng)})
    start = rng.randrange(len(data))
    new = rng.choice([rng.randbytes(rng.randint(1, 4)), b"\xff\xff\xff\x7f", b"\0", b"999999999"])
    end = rng.choice([start, *[start + len(new)] * 4, start + rng.randrange(300), len(data)])
    return data[:start] + new + data[end:]


@pytest.mark.parametrize("form", FORMS)
def test_a_damaged_file_gives_a_result_or_a_named_cause(monkeypatch, request, form):
    if form.startswith("npz"):  # SciPy checks these before it trusts them, so no process is needed
        request.getfixturevalue("in_this_process")
    monkeypatch.setenv("CSI_MAX_MEMORY_GB", "1")
    whole, rng = FORMS[form](), random.Random(form)
    assert len(read_ratings(whole)) == len(ROWS)
    for _ in range(TRIALS.get(form, 30)):
        data = damaged(whole, rng)
        assert 0 < reading_bytes(data) <= 1e9
        try:
            outcome = f"{len(read_ratings(data))} read"
        except ReadError as error:
            outcome = str(error)
        # That wording is the last resort for an error which no stage expected.
        assert "cannot be read (" not in outcome
        assert outcome.isprintable()

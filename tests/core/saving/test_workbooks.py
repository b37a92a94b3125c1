"""Workbooks as another program finds them, and what an export leaves behind."""

import csv
import io
import os
import shutil
import signal
import subprocess
import sys

import openpyxl
import pytest

import csi_core
from csi_core import Recommender
from tests.helpers import markup_frame
from tests.shop import shop_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TERMINATED = """
import os, signal, sys
from csi_core.saving.atomic_files import write_atomically
from csi_core.saving.workbook import excel_bytes

def terminate(*_):
    print(sum(len(files) for _, _, files in os.walk(".")), flush=True)
    signal.raise_signal(signal.SIGTERM)

if sys.argv[1] == "making":
    excel_bytes({"letters": {"email": ["ada@example.com"] * 30_000}}, terminate)
os.fsync = terminate
write_atomically("letters.csv", b"ada@example.com")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without a signal")
@pytest.mark.parametrize("step", ["making", "writing"])
def test_a_terminated_export_leaves_no_file_of_addresses(tmp_path, step):
    root = os.path.dirname(os.path.dirname(csi_core.__file__))
    places = os.environ | {"TMPDIR": str(tmp_path), "PYTHONPATH": root}
    command = sys.executable, "-c", TERMINATED, step
    ended = subprocess.run(command, cwd=tmp_path, env=places, capture_output=True, check=False)
    assert (ended.returncode, int(ended.stdout)) == (-signal.SIGTERM, 1)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_finds_in_each_kind_of_workbook_what_was_written(csi, tmp_path):
    shop_frame().to_csv(shop := tmp_path / "shop.csv", index=False)
    saved, small = tmp_path / "run.json", ("--method", "grm", "--method", "csi", "--seeds", 0)
    commands = {
        "lists": ("recommend", shop, "--wide"),
        "newcomers": ("recommend", shop, "--newcomers"),
        "long": ("recommend", shop, "--length", 2),
        "audience": ("audience", shop, "--item", "Jug"),
        "together": ("together", shop),
        "similar": ("similar", shop),
        "comparison": ("compare", shop, *small, "--save", saved),
        "sweep": ("sweep", shop, *small, "--parameter", "length"),
        "runs": ("table", saved),
    }
    for name, command in commands.items():
        assert csi(*command, "--export", tmp_path / f"{name}.xlsx")[0] == 0
    Recommender(markup_frame()).wide(2, export=tmp_path / "markup.xlsx")
    books = sorted(tmp_path.glob("*.xlsx"))
    # The last option writes every sheet, each to BOOK-SHEET.csv.
    form = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,false,false,false,-1"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = "soffice", profile, "--headless", "--convert-to", form, "--outdir", tmp_path, *books
    subprocess.run(command, check=True, capture_output=True, timeout=300)

    for book in books:
        for sheet in openpyxl.load_workbook(book):
            text = (tmp_path / f"{book.stem}-{sheet.title}.csv").read_text("utf-8")
            for written, found in zip(sheet.values, csv.reader(io.StringIO(text)), strict=True):
                for value, cell in zip(written, found or [""], strict=False):
                    if isinstance(value, bool):
                        assert cell == str(value).upper()
                    elif isinstance(value, int | float):
                        assert float(cell) == pytest.approx(value)
                    else:
                        assert cell == (value or "")

"""Encodings, workbooks, LAS files and real tables."""

import datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from porperm._text import read_text
from porperm.samples.reading import _1_open_file, read_samples
from porperm.units import MILLIDARCY as MD

ROWS = [[], ["Core report"], ["Plug", "Porosity", "Kair"], [None, "%", "mD"]]
ROWS += [["007", 17.5, 1.234], [8, "12,5", "<0,01"], [], ["Average", 15.0, 1.234]]
LAS = """# exported
~Version
VERS. 2.0 :
WRAP. {wrap} :
~Well
NULL. -1.0000 : no value
~Curve
DEPT.FT : depth
K   .%  : potassium
NPHI.V/V : neutron
CPOR.PU : core porosity
CKHL.MD : core permeability
~A DEPT K NPHI CPOR CKHL
1000{gap}2.1 0.3 17.0 11.5
1001{gap}2.2 0.3 -1.0 -1.0
1002{gap}2.3 0.3 10.0 -1
"""


def save(path, **sheets):
    if path.suffix == ".xls":
        book = pytest.importorskip("xlwt").Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    sheet.write(i, j, cell)
        book.save(path)
    else:
        with pd.ExcelWriter(path) as book:
            for name, rows in sheets.items():
                frame = pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object)
                frame.to_excel(book, sheet_name=name, header=False, index=False)
    return path


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((e, "Grès") for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        *((e, "Grès") for e in ("utf-32", "cp1252", "cp850", "mac_roman")),
        ("cp1251", "Песчаник мелкозернистый"),
    ],
)
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings(tmp_path, encoding, name, line_end):
    text = f"material;grain size (µm)\n{name};200\n"
    path = tmp_path / "core.txt"
    path.write_bytes(text.replace("\n", line_end).encode(encoding))
    assert read_text(path) == text
    table = read_samples(path)
    assert_allclose(table.grain_radius, [1e-4])
    assert ("code page" in " ".join(table.attrs["report"])) == ("utf" not in encoding)


def test_one_stray_byte_does_not_spoil_utf8(tmp_path):
    (tmp_path / "a").write_bytes("µm Grès Grès\n".encode() + b"\xe9\n")
    assert read_text(tmp_path / "a") == "µm Grès Grès\né\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"PK\x03\x04 cut off", "damaged"),
        (b"\n\n", "it is empty"),
        (b"\xd0\xcf\x11\xe0 cut off", "damaged"),
        ("phi\n17\n".encode("utf-16")[:-1], "cut off"),
        (LAS.replace("2.0", "3.0").encode(), "LAS 3"),
    ],
)
def test_unreadable_files(tmp_path, data, message):
    (tmp_path / "core.xlsx").write_bytes(data)
    with pytest.raises(ValueError, match=rf"core\.xlsx.*{message}"):
        read_samples(tmp_path / "core.xlsx")


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with open(tmp_path / "big.csv", "wb") as file:
        file.truncate(_1_open_file.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="the limit is 250,000,000"):
        read_samples(tmp_path / "big.csv")


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_workbooks(tmp_path, suffix):
    notes = [["Porosity by helium"], ["Permeability", "to air"]]
    table = read_samples(save(tmp_path / f"core.{suffix}", Notes=notes, Plugs=ROWS))
    assert table["sample"].to_dict() == {5: "007", 6: "8"}
    assert_allclose(table.porosity, [0.175, 0.125])
    assert_allclose(table.permeability / MD, [1.234, np.nan])
    assert_allclose(table.permeability_limit / MD, [np.nan, 0.01])
    assert "sheet 'Plugs'" in table.attrs["report"][0]


def test_several_sheets_of_samples_need_a_choice(tmp_path):
    path = save(tmp_path / "core.xlsx", North=ROWS, South=[["phi"], [0.2]])
    with pytest.raises(ValueError, match="--sheet North or --sheet South"):
        read_samples(path)
    for sheet in ("south", "2", 2):
        assert list(read_samples(path, sheet=sheet).porosity) == [0.2]
    with pytest.raises(ValueError, match="no sheet 'East', only 'North', 'South'"):
        read_samples(path, sheet="East")


def test_cells_formatted_as_percent(tmp_path):
    path = save(tmp_path / "core.xlsx", A=[["Porosity (%)", "k (mD)"], [0.17, 100]])
    assert list(read_samples(path).porosity) == [0.17]
    save(path, A=[["Porosity (%)", "k (mD)"], [0.17, 1e-5]])
    with pytest.raises(ValueError, match="--column"):
        read_samples(path)


def test_a_number_that_became_a_date_is_named(tmp_path):
    path = save(tmp_path / "core.xlsx", A=[["phi"], [17], [datetime.date(2024, 5, 12)]])
    with pytest.raises(ValueError, match="row 3 holds '2024-05-12"):
        read_samples(path)


@pytest.mark.parametrize(("wrap", "gap", "rows"), [("NO", " ", [14, 16]), ("YES", "\n", [14, 18])])
def test_las(tmp_path, wrap, gap, rows):
    path = tmp_path / "core.las"
    text = LAS.format(wrap=wrap, gap=gap)
    path.write_text(text)
    table = read_samples(path)
    assert list(table.index) == rows
    assert_allclose(table, [[304.8, 0.17, 11.5 * MD], [305.4096, 0.1, np.nan]])
    path.write_text(text[:-4])
    with pytest.raises(ValueError, match=f"row {rows[1]} has 4 cells"):
        read_samples(path)


@pytest.mark.parametrize("comment", ["#~Version", " # ~V", "\n#\n# was ~V 2.0"])
def test_a_comment_does_not_make_a_table_a_las_file(plugs, comment):
    plugs.check(read_samples(plugs.write(f"{comment}\nPorosity (%);Kair (mD)", "p", "k")))
    plugs.path.write_text(comment)
    with pytest.raises(ValueError, match="found no known header"):
        read_samples(plugs.path)


@pytest.mark.parametrize("name", ["fontainebleau_bourbie1985", "shaly_sand_ast02"])
def test_the_measured_tables_read_exactly(root, name):
    path = root / "data" / "measured" / f"{name}.csv"
    table, plain = read_samples(path), pd.read_csv(path)
    assert_allclose(
        table[["porosity", "permeability"]], plain[["porosity", "permeability (m2)"]], rtol=1e-15
    )


@pytest.mark.parametrize(
    ("name", "both", "porosity", "permeability"),
    [
        ("15_9-19A-CORE", 557, 0.17, 11.5),
        ("CAP-01_kernmetingen", 149, 0.132, 10),
        ("Master_Poro_Perm_01", 99, 0.167, 0.7),
        ("K_puit_4", 465, 0.297697108793054, 2660.12463250141),
    ],
)
def test_other_peoples_tables(third_party, name, both, porosity, permeability):
    table = read_samples(third_party / "core_tables" / f"{name}.csv")
    pairs = table[["porosity", "permeability"]].dropna()
    assert len(pairs) == both
    assert_allclose(pairs.iloc[0], [porosity, permeability * MD])

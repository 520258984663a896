import gzip
import io
import json
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from tables import archive, ods, ods_row, read, short_name, workbook

from fractalwidgets.files.series import workbook as workbooks

CSV, SERIES = "t,v\n1,1.234\n2,5\n", [[1, 2], [1.234, 5]]
RECORDS = [{"t": 1, "v": 1.234}, {"t": 2, "v": 5}]
EMPTY = 't:number-columns-repeated="16000">'


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        *map(
            json.dumps,
            [
                RECORDS,
                {"about": {"unit": "m"}, "results": {"rows": RECORDS}},
                [{"page": 1}, RECORDS],
                [{"t": 1, "m": {"v": "1.234"}}, {"t": 2, "m": {"v": "5"}}],
                [[1, 1.234], [2, 5]],
                [["t", "v"], [1, 1.234], [2, 5]],
                {"lat": 5, "hourly": {"t": [1, 2], "v": [1.234, 5]}},
                {"columns": ["t", "v"], "data": [[1, 1.234], [2, 5]]},
                {"1": 1.234, "2": 5},
                {"v": {"1": 1.234, "2": 5}},
            ],
        ),
        "\n".join(map(json.dumps, RECORDS)),
        json.dumps(RECORDS).encode("utf-16"),
        f"```json\n{json.dumps(RECORDS)}\n```\n",
        gzip.compress(CSV.encode()),
        archive({"data/a.csv": CSV, "__MACOSX/._a.csv": "x", "a.pdf": "%PDF-"}),
        archive({"a.xlsx": workbook(a=np.transpose(SERIES).tolist())}),
        ods(
            ods_row("><x:p>t</x:p>", "><x:p>v</x:p>")
            + ods_row(1, 1.234, EMPTY)
            + ods_row(2, 5)
            + ods_row(EMPTY, times=10**9)
        ),
    ],
    ids=short_name,
)
def test_every_format_gives_the_same_series(content):
    assert_array_equal(read(content), SERIES)


def test_dates_and_runs_of_cells_are_read_from_ods():
    day = 'o:date-value="2021-01-0{}"><x:p>shown otherwise</x:p>'.format
    twice = 't:number-columns-repeated="2" o:value="{}">'.format
    rows = ods_row(day(1), twice(3), 4) + ods_row(EMPTY, times=3) + ods_row(day(2), twice(5), 6)
    assert_allclose(read(ods("", rows), y=3, sheet="s1"), [[2021, 2021 + 1 / 365], [4, 6]])


def test_json_lines_are_found_in_a_zip():
    with pytest.warns(UserWarning, match="Read 'a.ndjson'"):
        assert_array_equal(read(archive({"readme.txt": "a", "a.ndjson": "\n".join(map(json.dumps, RECORDS))})), SERIES)


def test_of_several_tables_in_a_zip_the_largest_is_read_and_another_can_be_chosen():
    content = archive({"readme.txt": "words " * 50, "a.csv": "1,8\n2,9\n", "b.csv": CSV})
    with pytest.warns(UserWarning, match="Read 'b.csv' of .*sheet="):
        assert_array_equal(read(content), SERIES)
    assert_array_equal(read(content, sheet="a.csv")[1], [8, 9])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\x93NUMPY\1\0", "NumPy .npy.*numpy.load"),
        (archive({"x.npy": b"\x93NUMPY"}), "npz"),
        (archive({"[Content_Types].xml": "", "word/document.xml": ""}), "Word"),
        (archive({"a.nc": b"CDF\1\0"}), "NetCDF"),
        (archive({}), "empty"),
        (b"PAR1\0", "Parquet"),
        (b"%PDF-1.7", "PDF"),
        (gzip.compress(CSV.encode())[:-9], "damaged gzip"),
        ("<!DOCTYPE html><table><tr><td>1</td></tr>", "HTML"),
        ("<?xml version='1.0'?>\n<a>1</a>", "XML"),
        ('{"type": "LineString", "coordinates": [[1, 2], [3, 4]]}', "GeoJSON"),
        ('[{"t": 1},\n{"t"', "JSON with a fault on line 2"),
        ("[" * 100_000, "JSON with a fault"),
        ('{"error": "no such station"}', "JSON holds no table"),
    ],
    ids=short_name,
)
def test_another_format_is_named(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def edited(book, old, new):
    with zipfile.ZipFile(io.BytesIO(book)) as zipped:
        return archive({name: zipped.read(name).replace(old, new) for name in zipped.namelist()})


FORMULAS = workbook(a=[["t", "v", "w"], [1, "=A2*2", 7], [2, "=A3*2", 8]])


@pytest.mark.parametrize(
    "content",
    [
        FORMULAS,
        edited(edited(FORMULAS, b"<v></v>", b"<v />"), b"<v />", b"<v>0</v>"),
        ods("".join(ods_row(t, 't:formula="of:=1">', t + 6) for t in (1, 2))),
    ],
    ids=["xlsx", "zeros", "ods"],
)
def test_formulas_without_saved_values_are_named(content):
    with pytest.raises(ValueError, match="formulas with no saved values"):
        read(content)
    assert_array_equal(read(content, y=2)[1], [7, 8])


def noisy_cells(count):
    """Empty cells that pack too poorly to be refused for that."""
    return b"".join(b'<c s="%d"/>' % style for style in np.random.default_rng(0).integers(0, 2, count))


@pytest.mark.parametrize(
    "make",
    [
        lambda: edited(workbook(a=[[1, 2]]), b"</row>", noisy_cells(300_000) + b"</row>"),
        lambda: edited(workbook(a=[[1, 2]]), b"</row>", b"<c/>" * 2_000_000 + b"</row>"),
        lambda: ods(ods_row(*[">"] * 150_000)),
        lambda: ods(ods_row('t:number-columns-repeated="24000000" o:value="1">')),
        lambda: ods(ods_row(1, 2, times=10**12)),
        lambda: ods(ods_row('t:number-columns-repeated="2000" o:value="1">', times=10**6)),
        lambda: archive({"a.csv": "1,2\n" * 2_000_000}),
        lambda: gzip.compress(b"1,2\n" * 2_000_000),
    ],
)
def test_a_small_file_that_stands_for_a_huge_table_is_refused(make):
    with pytest.raises(ValueError, match="past the limit"):
        read(make())


def test_the_search_for_a_sheet_with_data_has_one_limit_for_all_sheets(monkeypatch):
    cells, looked_at = workbooks._cells, []
    monkeypatch.setattr(workbooks, "MOST_ROWS", 2000)
    monkeypatch.setattr(workbooks, "_cells", lambda sheet: looked_at.append(sheet) or cells(sheet))
    with pytest.raises(ValueError, match="at least 2 rows"):
        read(ods(*[ods_row(">", times=1048) + ods_row(1)] * 20))
    assert len(looked_at) == 2

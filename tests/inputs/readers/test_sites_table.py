import io

import pandas as pd
import pytest

from hybrid_core import InputError
from hybrid_core.inputs.readers.sites_table import read_sites
from hybrid_core.study.files import DataFile


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_sites(DataFile("sites.csv", content), **options)


def workbook():
    buffer = io.BytesIO()
    pd.DataFrame({"name": ["Río"], "a.b_c": [1.545], "d": [3563.5]}).to_excel(buffer, index=False)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "name,a.b_c,d\nRío,1.545,3563.5",
        'Survey, 2024\n\n Name , A.B c ,D,,\nRío,1.545,"3,563.50",,\n,,,,\n# checked\n',
        "name;a.b_c;d\r\nRío;1,545;3.563,5\r\n".encode("cp1252"),
        "d\tname\ta.b_c\n3\u202f563,5\tRío\t1,545\n".encode("utf-16"),
        "sep=;\n# name;a.b_c;d\nRío;154.5%;3.5635E+03\n",
        workbook(),
    ],
    ids=["plain", "titled", "European", "tabs", "percent", "workbook"],
)
def test_a_table_reads_alike_however_it_was_saved(content):
    (row,) = read(content).rows
    assert (row.name, row.values, row.fault) == ("Río", {"a.b_c": 1.545, "d": 3563.5}, "")


def test_cells_are_values_as_set_takes_them():
    (row,) = read('name,a,b,c,d,e\n1e3,"{min = 2, max = 4}",TRUE,flow 1.csv,"[1, 2]",\n').rows
    assert row.name == "1e3"
    assert row.values == {"a": {"min": 2, "max": 4}, "b": True, "c": "flow 1.csv", "d": [1, 2]}


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("b;1;2;3", "more cells than the header"),
        ("b;1", "fewer cells than the header"),
        ("Source: a survey", "fewer cells than the header"),
        (";1;2", "give it a name"),
        ("a;1;2", 'row 2 is called "a" too'),
        ("Total;1;2", "looks like a sum"),
        ("b;1,250;2", "Write 1250 or 1,2500"),
    ],
)
def test_a_doubtful_row_is_refused_alone(line, fault):
    first, bad, last = read(f"name;x;y\na;1;2\n{line}\nz;3;4\n").rows
    assert (first.values, last.values) == ({"x": 1, "y": 2}, {"x": 3, "y": 4})
    assert bad.number == 3
    assert fault in bad.fault


def test_one_decimal_comma_does_not_turn_other_rows_points_into_thousands():
    assert [row.values["x"] for row in read('name,x\na,1.545\nb,"2,5"\n').rows] == [1.545, 2.5]


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("", "it is empty"),
        ("name,x\n", "no row under its header"),
        ("name,x,X\na,1,2\n", 'two columns are called "x"'),
        ("name\na\nb\nc\n", "3 rows, and the limit here is 2"),
        ("%PDF-1.4", "a PDF document"),
    ],
)
def test_what_is_no_table_of_sites_is_refused(content, fault):
    with pytest.raises(InputError, match=f"sites.csv: .*{fault}"):
        read(content, most=2)


def test_a_quoted_comma_in_a_comma_separated_file_is_not_guessed():
    assert "Write 1250 or 1,2500" in read('name,x\na,"1,250"\n').rows[0].fault
    assert read('name,x\na,"1,250"\nb,0.5\n').rows[0].values == {"x": 1250}


@pytest.mark.parametrize("separator", ",;\t")
def test_a_column_with_points_for_thousands(separator):
    table = read("name,x\na,250.000\nb,1.250.000\n".replace(",", separator))
    assert [row.values["x"] for row in table.rows] == [250_000, 1_250_000]


def test_a_point_that_may_mark_thousands_is_never_passed_in_silence():
    assert "Write 250000" in read("name,x,y\na,250.000,1.250.000\n").rows[0].fault
    assert "Write 250000" in read("name,x\na,250.000\nb,1.250.000\nc,0.5\n").rows[0].fault
    assert '"250.000" is read as 250' in read("name,x\na,250.000\n").warnings[0]
    assert not read("name,x\na,1.545\n").warnings


@pytest.mark.parametrize(
    "footer", ["Source: a survey,,", "Source: a survey", ",,\nField office,,", "Prepared by Ana,,"]
)
def test_a_footer_is_no_site(footer):
    table = read(f"name,x,y\na,1,2\nbase case,,\n{footer}\n")
    assert [row.name for row in table.rows] == ["a", "base case"]
    assert "not run" in table.warnings[0]

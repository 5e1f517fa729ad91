import json
import re

import openpyxl
import pytest

from tests.support import shared

pytestmark = pytest.mark.slow


WEIGHTS = ["--minimise", "lcoe=0.35", "--maximise", "reliability=0.35"]
WEIGHTS += ["--minimise", "co2=0.10", "--minimise", "wasted=0.20"]
SMALL = ["--minimise", "cost=3", "--maximise", "uptime=1", "--json"]
QUICK = ["onguati", "--set", "dispatch.years=1", "--set", "ensemble.members=2"]


@pytest.mark.parametrize(("village", "best"), [(0, 4), (1, 3)], ids=["Oluundje", "Onguati"])
def test_rank_gives_the_namibian_papers_scores(run, tmp_path, village, best):
    paper = shared("../papers/nghuumbwa-2026-namibia.txt").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\d+\t(.*%\t.*)\tbattery:", paper)[10 * village :][:10]
    scores = re.findall(r"Weighted Score: ([\d.]+),", paper)[10 * village :][:10]
    (tmp_path / "t.tsv").write_text("\n".join(["lcoe\tcost\treliability\tco2\twasted", *rows]))
    found = json.loads(run("rank", "t.tsv", *WEIGHTS, "--json")[1])
    assert found["scores"] == pytest.approx(list(map(float, scores)), abs=0.001)
    assert found["best"] == best


@pytest.mark.parametrize(
    "text",
    [
        "name,cost,uptime\na,100.5,90\nb,9999,100\nc,100.5,95\n",
        "Offers\n\n# ;Cost;Uptime\n;EUR;%\n"
        "1;100,5;90 %\n2;9.999,0;100 %\n3;100,5;95 %\nTotal;10200;\n",
        '\ufeffuptime,cost\r\n.9,$100.50\r\n1,"$9,999.00"\r\n.95,$100.50\r\n',
    ],
)
def test_rank_by_hand_however_the_table_is_saved(run, tmp_path, text):
    (tmp_path / "t.csv").write_bytes(text.encode())
    found = json.loads(run("rank", "t.csv", *SMALL)[1])
    assert (found["scores"], found["best"]) == (pytest.approx([0.75, 0.25, 0.875]), 2)


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("cost,up time\n1,2\n", SMALL, 'no column called "uptime". Did you mean "up time"'),
        ("cost,uptime\n1,2\n,3\n2,2\n", SMALL, 'row 3: column "cost" has no number'),
        ("cost,uptime\n1,90%\n2,0.9\n", SMALL, 'row 3: column "uptime" has no %'),
        ("cost,uptime\n1,2\n1,5,3\n", SMALL, "row 3: it has more cells than the header"),
        ("cost,uptime\n", SMALL, "no row of plain numbers"),
        ("cost\n1\n", ["--minimise", "cost=-1"], "a weight of 0 or more"),
        ("cost\n1\n", [], "Give a weight above 0"),
    ],
)
def test_rank_names_what_is_wrong(run, tmp_path, text, arguments, message):
    (tmp_path / "t.csv").write_text(text)
    status, _, error = run("rank", "t.csv", *arguments)
    assert status == 2
    assert message in error


def test_a_village_is_optimised_priced_and_reported(run, tmp_path):
    found = json.loads(run("optimise", *QUICK, "--json")[1])
    assert 0 <= found["knee"]["lpsp"] <= 0.5
    tariff = json.loads(run("tariff", *QUICK, "--design", "weighted", "--json")[1])
    assert tariff["design"] == found["weighted"]
    assert tariff["retail"]["tariff_per_kwh"] > tariff["lcoe_per_kwh"]["p90"]
    assert "customers must pay" in run("tariff", *QUICK)[1]
    for suffix in ("html", "pdf", "xlsx"):
        assert run("report", *QUICK, "-o", f"r.{suffix}")[0] == 0
    assert "The retail tariff" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "Other costs" in openpyxl.load_workbook(tmp_path / "r.xlsx").sheetnames


def test_an_unreachable_reliability_exits_3(run):
    values = [
        "pv.modules=1",
        "wind=none",
        "gasifier=none",
        "fuel_cell=none",
        "limits.max_lpsp=0.01",
    ]
    status, _, error = run("optimise", *QUICK, *(x for v in values for x in ("--set", v)))
    assert status == 3
    assert "Raise limits.max_lpsp" in error

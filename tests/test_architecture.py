import re

from tests.support import ROOT

ASKS = re.compile(
    r"\bengine(_name)?\)? *(==|!=)|\[[\w.]*engine(_name)?\]|\[engine_of\("
    r"|(?<!assert )\b(study|self)\.load is\b|\b(if|and|or|not) \(?study\.(load|reservoirs)\b(?!\.)"
    r"|\.(lpsp|demand_kwh) is (not )?None|isinstance\(.*(Cascade|Supply|Export)"
)


def test_few_places_outside_the_engines_ask_which_one_a_study_has():
    assert ASKS.search("if study.load is None:") and ASKS.search('draft.engine == "cascade"')
    sources = [*ROOT.glob("hybrid_core/**/*.py"), *ROOT.glob("pages/**/*.py"), ROOT / "app.py"]
    places = [
        f"{path.relative_to(ROOT)}: {line.strip()}"
        for path in sources
        if not path.is_relative_to(ROOT / "hybrid_core" / "engines")
        for line in path.read_text(encoding="utf-8").splitlines()
        if ASKS.search(line)
    ]
    assert 0 < len(places) <= 15, "\n".join(places)

"""What Jupyter displays."""

import base64
import json
import pickle
import re
from pathlib import Path
from xml.etree import ElementTree

import nbclient
import nbformat

import agcodes

NOTEBOOK = Path(__file__).parents[1] / "examples/worked_example.ipynb"
MATRIX = 'alt="The syndrome matrix"'


def test_the_notebook_runs_and_shows_the_papers_values():
    notebook = nbclient.execute(nbformat.read(NOTEBOOK, as_version=4), timeout=300)
    code, words, trace, results, outvoted, past = (
        cell.outputs[0].data for cell in notebook.cells if cell.cell_type == "code"
    )
    assert "<table" in code["text/html"] and "y² + y = x³" in code["text/html"]
    assert words["text/plain"] == "([1, 0, 2, 3, 1, 0, 0, 1], [0, 0, 2, 1, 1, 0, 0, 1])"
    assert trace["text/html"].count(MATRIX) == 3
    for part in ["(α², α, 1, α, 1)", "s₆ = α wins", "(1, 0, 0, α, 0, 0, 0, 0)", "(1, 1, 1)"]:
        assert part in trace["text/html"]
    assert results["text/plain"] == "[(6, 2), (7, 1), (8, 1)]"
    assert "outvoted" in outvoted["text/html"] and "gives up" in past["text/html"]


def test_the_pictures_are_images_which_an_untrusted_notebook_keeps():
    code = agcodes.Code("hermitian:q=2,G=3Q")
    page = code._repr_html_() + code.trace([0, 0, 2, 1, 1, 0, 0, 1])._repr_html_()
    # JupyterLab's sanitiser keeps these tags, and none of SVG's.
    kept = ["caption", "div", "em", "h4", "img", "li", "ol", "p", "span", "table", "td", "th", "tr"]
    assert set(re.findall(r"<(\w+)", page)) <= set(kept)

    texts = {}
    for data, name in re.findall(r'<img src="data:image/svg\+xml;base64,(.*?)" alt="(.*?)"', page):
        svg = ElementTree.fromstring(base64.b64decode(data, validate=True))
        labels = [label.text for label in svg.iter("{http://www.w3.org/2000/svg}text")]
        texts.setdefault(name, " ".join(filter(None, labels)))
    assert "0 P₁ 1 P₂ 2 P₃" in texts["The code's points"]
    # The first row of the paper's matrix holds the five known syndromes.
    assert "α² α 1 α 1" in texts["The syndrome matrix"]


def test_a_trace_is_still_a_dictionary():
    trace = agcodes.Code("hermitian:q=2,G=3Q").trace([9, 0, 2, 1, 1, 0, 0, 1], erasures=[0])
    assert isinstance(trace, dict) and json.loads(json.dumps(trace)) == trace
    assert trace["rounds"][0]["erased_rows"] == [1]
    assert "1 erasure" in pickle.loads(pickle.dumps(trace))._repr_html_()


def test_long_codes_and_traces_stay_small():
    assert "<img" not in agcodes.Code("link")._repr_html_()
    page = agcodes.Code("hermitian:q=4,k=32").trace([1] * 5 + [0] * 59)._repr_html_()
    assert page.count(MATRIX) == 6 and "Not shown: 26 rounds" in page

"""What Jupyter displays."""

import json
import pickle
from pathlib import Path

import nbclient
import nbformat

import agcodes

NOTEBOOK = Path(__file__).parents[1] / "examples/worked_example.ipynb"


def test_the_notebook_runs_and_shows_the_papers_values():
    notebook = nbclient.execute(nbformat.read(NOTEBOOK, as_version=4), timeout=300)
    code, words, trace, results, outvoted, past = (
        cell.outputs[0].data for cell in notebook.cells if cell.cell_type == "code"
    )
    assert "<table" in code["text/html"] and "y² + y = x³" in code["text/html"]
    assert words["text/plain"] == "([1, 0, 2, 3, 1, 0, 0, 1], [0, 0, 2, 1, 1, 0, 0, 1])"
    assert trace["text/html"].count('class="matrix"') == 3
    for part in ["(α², α, 1, α, 1)", "s₆ = α wins", "(1, 0, 0, α, 0, 0, 0, 0)", "(1, 1, 1)"]:
        assert part in trace["text/html"]
    assert results["text/plain"] == "[(6, 2), (7, 1), (8, 1)]"
    assert "outvoted" in outvoted["text/html"] and "gives up" in past["text/html"]


def test_a_trace_is_still_a_dictionary():
    trace = agcodes.Code("hermitian:q=2,G=3Q").trace([9, 0, 2, 1, 1, 0, 0, 1], erasures=[0])
    assert isinstance(trace, dict) and json.loads(json.dumps(trace)) == trace
    assert trace["rounds"][0]["erased_rows"] == [1]
    assert "1 erasure" in pickle.loads(pickle.dumps(trace))._repr_html_()


def test_long_codes_and_traces_stay_small():
    assert "<svg" not in agcodes.Code("link")._repr_html_()
    page = agcodes.Code("hermitian:q=4,k=32").trace([1] * 5 + [0] * 59)._repr_html_()
    assert page.count('class="matrix"') == 6 and "Not shown: 26 rounds" in page

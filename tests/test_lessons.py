import re

import jupytext
import matplotlib.pyplot as plt
import nbformat
import pytest
from nbclient import NotebookClient

from ousv_sym._bundle import bundled

LESSONS = sorted(bundled("derivations").glob("[0-9]*.py"))
ANSWER = re.compile(r"^(answer_\d) = .*$", re.MULTILINE)


def run(code, names):
    exec(code, names)
    return names


def verdicts(capsys):
    return re.findall(
        r"^(?:verdict +)?(proved|numerical|refuted|undecided)\b",
        capsys.readouterr().out,
        re.MULTILINE,
    )


@pytest.mark.filterwarnings("ignore:.*non-interactive")
@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_runs_and_only_the_solutions_pass_its_exercises(lesson, capsys):
    plt.switch_backend("agg")
    script = lesson.read_text(encoding="utf-8")
    names = run(compile(script, lesson, "exec"), {})
    assert len(plt.get_fignums()) >= 1
    plt.close("all")
    capsys.readouterr()

    solution = lesson.parent / "solutions" / lesson.name
    answers = run(compile(solution.read_text(encoding="utf-8"), solution, "exec"), {})
    assert set(verdicts(capsys)) == {"proved"}

    cells = jupytext.reads(script, fmt="py:percent").cells
    exercises = [cell.source for cell in cells if "exercise" in cell.metadata.get("tags", ())]
    assert len(exercises) in (2, 3)
    for exercise in exercises:
        # An exercise starts from the paper's own misprint, or else blank.
        run(exercise.replace(' = ""', ' = "7"'), names)
        run(ANSWER.sub(r"\1 = answers['\1']", exercise), names | {"answers": answers})
        assert verdicts(capsys) == ["refuted", "proved"]


def test_the_course_is_written_as_valid_notebooks(ousv, tmp_path):
    assert ousv("lessons", tmp_path / "new" / "course").code == 0
    for folder in ("course", "course/solutions"):
        files = sorted((tmp_path / "new" / folder).glob("*.ipynb"))
        assert [file.stem for file in files] == [lesson.stem for lesson in LESSONS]
        assert len(files) == 8
        for file in files:
            notebook = nbformat.read(file, as_version=4)
            nbformat.validate(notebook)
            assert notebook.cells[0].source.startswith("# ")
            assert not any("pprint" in cell.source for cell in notebook.cells)


def test_a_notebook_typesets_and_draws(ousv, tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    ousv("lessons", tmp_path)
    notebook = nbformat.read(tmp_path / "01_ito_lemma.ipynb", as_version=4)
    NotebookClient(notebook, timeout=120).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert {"text/latex", "image/png"} <= {kind for o in outputs for kind in o.get("data", ())}
    assert not [output for output in outputs if output.get("name") == "stderr"]


def test_a_students_work_is_never_overwritten(ousv, tmp_path):
    work = tmp_path / "02_ornstein_uhlenbeck.ipynb"
    work.write_text("my work")
    result = ousv("lessons", tmp_path)
    assert (result.code, work.read_text()) == (0, "my work")
    assert f"kept  {work}" in result.out
    assert result.out.count("wrote ") == 15


def test_a_file_in_the_folders_place_is_refused(ousv, tmp_path):
    (tmp_path / "course").write_text("")
    result = ousv("lessons", tmp_path / "course")
    assert result.code == 2
    assert "cannot make the folder" in result.err

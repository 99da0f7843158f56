import pickle

import pytest

import iqa_cli
from iqa_cli import InputError
from iqa_cli.errors import Problem
from iqa_cli.scoring.sizes import SizesDiffer


def test_a_plug_in_may_raise_a_plain_message():
    error = InputError("too dark")
    assert (str(error), error.args) == ("too dark", ("too dark",))


@pytest.mark.parametrize("error", [InputError("it is empty", "save it", subject="a.png"), SizesDiffer((1, 2), (3, 4))])
def test_an_error_survives_the_way_to_another_process(error):
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), copy.problem) == (type(error), str(error), error.problem)


def test_subjects_read_from_the_outermost_in():
    assert (
        str(Problem("it is empty", "save it").about("mask.png").about("a.png"))
        == "a.png: mask.png: it is empty; save it"
    )


def test_the_command_names_a_flag_where_python_names_a_keyword(iqa, save_file, photo):
    paths = save_file("a.png", photo), save_file("b.png", photo[:100])
    assert "or use --fit common to score" in iqa("compare", *paths).err
    with pytest.raises(InputError, match=r"b\.png: its size is 256×100 .* or use fit='common' to score"):
        iqa_cli.score(*paths)

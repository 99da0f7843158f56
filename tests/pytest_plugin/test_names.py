import re
from pathlib import Path

from hypothesis import example, given
from hypothesis import strategies as st

from iqa_cli.pytest_plugin.names import file_name, portable, stem_in

TEXTS = st.text() | st.text("aA2.+[]-/ ", max_size=4)
SNAPSHOTS = st.tuples(TEXTS, st.none() | TEXTS, st.integers(1, 3))


@given(st.sets(SNAPSHOTS))
@example({("a", None, 2), ("a", "2", 1), ("a.2", None, 1), ("a+2", None, 1), ("A", None, 2), ("a", "", 2)})
@example({("con", None, 1), ("AUX::test", None, 1), ("nul.a", None, 1), ("com1", None, 2)})
@example({("x" * 300 + "1", "é" * 300, 1), ("x" * 300 + "2", "é" * 300, 1), ("a", "../../b", 1), ("\udce9", None, 1)})
def test_every_snapshot_has_a_file_of_its_own_on_any_system(snapshots):
    names = {file_name(portable(test), name, number): portable(test) for test, name, number in snapshots}
    assert len({name.casefold() for name in names}) == len(snapshots)
    for name, stem in names.items():
        assert re.fullmatch(r"[\w.+~\[\]-]{,160}", name, re.ASCII)
        assert not re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)\.", name)
        assert stem_in(Path(name)) == stem


def test_names_never_change(project):
    """Projects have committed these files."""
    project.write(
        "test_ui.py",
        """
        @pytest.mark.parametrize("theme", ["dark", "Dark", "a/b"])
        def test_theme(iqa_snapshot, theme):
            iqa_snapshot(page())

        class TestMenu:
            def test_open(self, iqa_snapshot):
                for name in (None, "top", None, "top"):
                    iqa_snapshot(page(), name)
        """,
    )
    project.run("--iqa-update")
    assert set(project.references()) == {
        "test_theme[dark].png",
        "test_theme[Dark]~f0f811c9.png",
        "test_theme[a-b]~b1fb4722.png",
        "TestMenu-test_open~8185b655.png",
        "TestMenu-test_open~8185b655.2.png",
        "TestMenu-test_open~8185b655+top.png",
        "TestMenu-test_open~8185b655+top.2.png",
    }

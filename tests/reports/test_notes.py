from iqa_cli.reports.notes import group_notes

NOTES = [("a", "flat"), ("b", "small"), ("c", "dark"), ("d", "small"), ("e", "small")]


def test_notes_keep_the_order_of_their_first_rows():
    assert group_notes(NOTES) == ["a: flat", "b and 2 more: small", "c: dark"]


def test_notes_beyond_the_limit_are_counted():
    assert group_notes(NOTES, most=1) == ["a: flat", "CSV and JSON have 2 more notes."]
    assert group_notes(NOTES, most=2, commonest_first=True, rest="{} more") == [
        "b and 2 more: small",
        "a: flat",
        "1 more",
    ]

"""CSV as people and spreadsheets save it: the one reader for pair lists, score lists and earlier results."""

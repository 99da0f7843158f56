"""Lists: the one reader of CSV as people and spreadsheets save it, and holding long lists outside memory."""

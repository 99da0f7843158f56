"""How well metrics agree with people: sources → scores → statistics → a report."""

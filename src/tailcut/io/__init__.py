"""Users' files.

A file becomes a `Grid` of text cells (`sources`, `text`, `workbooks`); `layout` finds the table in the grid;
`numbers` and `dates` read a column; `reader` picks the columns. `output` writes CSV and JSON.
"""

"""Users' files.

An agency's file is read by its own module in `formats`. Any other becomes a `Grid` of text cells (`sources`,
`text`, `workbooks`), in which `layout` finds the table. `numbers` and `dates` read a column of either;
`reader` picks the columns, and hands the analysis a `Record`. `output` writes CSV and JSON.
"""

"""Tables as people save them, and curves as testing machines export them.

`files` turns bytes into worksheets of text. `reader.read_table` finds wanted columns on them, and
`machines.read_curves` finds load against deflection. Both say what they understood and what they
must ask, and take the answers as plain data.
"""

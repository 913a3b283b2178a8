"""The HAZOP report. `sections` and `worksheet_section` say what it holds; `pdf` and `word` lay that out."""

"""The Excel workbook, whose formulas repeat the calculation over its own library and criteria sheets."""

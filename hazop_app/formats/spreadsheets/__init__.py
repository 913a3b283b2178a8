"""The cells of XLSX, XLSB, XLS and ODS files.

calamine reads them, in a child process, since a damaged or hostile file can make it abort. It gives an error such as
#REF! as an empty cell, and a blank precondition counts as 1, so each format's module finds those cells itself. It
also finds percentages, hidden rows and comments, of which calamine says nothing.
"""

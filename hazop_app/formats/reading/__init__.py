"""From a file to draft rows: `files` gives sheets, `layout` finds the columns, `lines` and `drafts` read the rows."""

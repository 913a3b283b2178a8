"""Editing a tree on its picture. The page carries the unsaved tree, and the server changes and draws it."""

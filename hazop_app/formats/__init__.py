"""Readers and writers of files and typed text: plain data in and out, no database."""

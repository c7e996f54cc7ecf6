"""Markdown: a letter for each paper, and the overview of them all."""

"""Results become terminal text, JSON, Markdown, HTML, badges and plots."""

"""From a LaTeX source to claim files. The source is only read: TeX is never run."""

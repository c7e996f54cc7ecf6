"""Pictures as PNG and SVG. Importing this package does not load matplotlib."""

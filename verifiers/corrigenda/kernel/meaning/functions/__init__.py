"""The built-in functions, by topic. Each has its signature and its meaning in one place."""

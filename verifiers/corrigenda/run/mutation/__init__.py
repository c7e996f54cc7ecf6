"""Single edits of a part: planted as faults in what holds, and tried as repairs of what is refuted."""

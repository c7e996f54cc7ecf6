"""The rules of proof. Each replaces a branch by cases which, between them, have a solution if it has one."""

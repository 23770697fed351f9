"""Pictures of a balance, and of the search for one."""

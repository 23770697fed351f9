"""What every problem needs, and nothing that knows one."""

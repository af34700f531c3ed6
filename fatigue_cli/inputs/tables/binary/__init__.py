"""Binary formats, one module each. A module is imported only for a file of its format."""

"""Transient hardening and softening: a skeleton curve whose yield strength shifts as yielding reversals add up."""

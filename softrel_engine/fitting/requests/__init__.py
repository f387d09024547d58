"""Requests that succeed or fail: counts of their paths, and what fixing a component would gain."""

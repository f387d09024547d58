"""Traces that say which requests failed: do they meet their target, and what should be fixed first?"""

"""Compact constraints for the junction tree: simplified, and then lowered along the tree that will join them."""

"""Estimates of recharge, and of what it depends on: one small package for each kind of deck."""

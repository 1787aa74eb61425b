"""Stochastic dual dynamic programming: what stocks are worth, learnt one period at a time."""

"""Upper and lower bounds on treewidth, and the orders and decompositions behind them."""

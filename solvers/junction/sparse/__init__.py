"""Message passing on tables that keep only their surviving rows."""

"""Murphy, Tawn and Varty (2024): its tables and figures, its published values, and how ours compare."""

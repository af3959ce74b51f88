"""The published studies: scenarios, performance measures, tables and their comparison."""

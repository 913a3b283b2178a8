"""One seeded Monte Carlo through analyses, rows and totals. It never changes a point value."""

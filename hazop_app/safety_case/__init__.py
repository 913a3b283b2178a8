"""From procedure to safety case: coverage, and an argument judged by its evidence. Plain data, and no Django."""

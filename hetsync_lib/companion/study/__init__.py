"""What serves any study: a case and its cost, notebook parameters, and the report on one's own system."""

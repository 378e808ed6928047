"""What a run asks of a person itself, and how it deals with that person's slips."""

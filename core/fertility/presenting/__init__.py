"""Everything that makes a piece of the Result."""

"""Everything that makes a piece of the Result. Each model has a folder, and the files here join the two."""

"""What the analyses share in laying out their results: columns, sentences and notes."""

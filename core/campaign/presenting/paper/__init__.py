"""The paper's model, laid out."""

"""A forecast of contraceptive use, and campaign plans laid over it."""

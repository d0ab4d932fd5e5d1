"""Ground-motion models (GMMs)."""

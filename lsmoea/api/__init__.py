"""What users call: `minimize`, `Optimizer`, their result, indicators and plots."""

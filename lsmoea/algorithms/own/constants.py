"""The settings that Descent and SQP have in common."""

PAIRS = 24  # the correction pairs that a limited-memory quasi-Newton method keeps
FINEST_DIFFERENCE = 1e-7  # the shortest step of a finite difference, in widths of the box
END_WEIGHT = 0.003  # the weight of the other objectives at one objective's end of the front

# Gradient descent with momentum
MOMENTUM = 0.3
MEMORY = 10  # the iterations over which the size of each partial derivative is averaged
COARSE_DIFFERENCE = 0.3  # the step of its finite differences, as a share of the step size
NOISY_REACH = 0.7  # Under noise, perturbations span this many times the root of the step size.
PAIRS_AT_ONCE = 32  # the pairs of opposite perturbations that are evaluated in one batch

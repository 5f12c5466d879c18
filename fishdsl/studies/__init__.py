"""Many runs of one scenario: differences, sweeps and sensitivity."""

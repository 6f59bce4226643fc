"""From the relaxation to plans and to a proof."""

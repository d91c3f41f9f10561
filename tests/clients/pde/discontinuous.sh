# shellcheck shell=bash
# The exact solutions at the points.
check "elements: example dg_poisson" example_gives 'dg_poisson 4 8 0.3 0.4' '0.631283645506926:1e-7'
check "elements: example dg_poisson at a corner" example_gives 'dg_poisson 1 16 1 0' '0.36787944117144233:1e-3'
check "elements: example dg_poisson refuses" example_refuses dg_poisson '' '0 4 0.5 0.5' '2 0 0.5 0.5' '2 4 -1 0.5'
check "elements: example stokes" example_gives 'stokes 5 8 0.3 0.4' '0.38471044:1e-5 -0.86023870:1e-5 0.18163563:1e-3'
check "elements: example stokes refuses" example_refuses stokes '' '0 4 0.5 0.5' '2 2.5 0.5 0.5' '2 4 0.5 2'

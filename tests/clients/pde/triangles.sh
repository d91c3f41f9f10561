# shellcheck shell=bash
# Squared zeros of Bessel functions over the radius squared, and exp((x^2 + y^2)/2).
check "elements: example conic_drum" example_gives 'conic_drum 2 6 2 4' \
    '1.445796490736696:1e-11 3.670492660530973:1e-10 3.670492660530973:1e-10 6.593654106790848:1e-9'
check "elements: example conic_drum refuses" example_refuses conic_drum '' '0 3 1 2' '1 1 1 2' '1 3 -1 2' '1 3 1 0'
check "elements: example monge_ampere" example_gives 'monge_ampere 12 0.3 0.8' '1.4405140081492171:1e-9'
check "elements: example monge_ampere on one cell" example_gives 'monge_ampere 1 1 0.5' '1.8682459574322223:1e-3'
check "elements: example monge_ampere refuses" example_refuses monge_ampere '' '0 0.5 0.5' '4 1.5 0.5' '4 0.5 nan'

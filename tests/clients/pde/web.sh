# shellcheck shell=bash
# Squared zeros of Bessel functions over the radius squared, and the buckling coefficients of Verschaeve's annulus.
check "elements: example drum" example_gives 'drum 2 4 24 4' \
    '1.445796490736696:1e-10 3.670492660530973:1e-9 3.670492660530973:1e-9 6.593654106790848:1e-8'
check "elements: example drum on an odd grid" example_gives 'drum 1 2 3 1' '5.783185962946783:0.02'
check "elements: example drum refuses" example_refuses drum '' '0 3 8 2' '1 0 8 2' '1 3 0 2' '1 3 8 0'
check "elements: example buckling" example_gives 'buckling 0.2' '13.60386:2e-5'
check "elements: example buckling in four waves" example_gives 'buckling 0.68' '41.10800:2e-5'
# The closed form in Bessel functions of the order sqrt(1 + K a^2 / (1 - a^2)).
check "elements: example buckling with the least hole" example_gives 'buckling 0.03' '14.589153:2e-5'
check "elements: example buckling refuses" example_refuses buckling '' 0.01 1 nan

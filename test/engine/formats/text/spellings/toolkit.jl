using ModelingToolkit, StructuralIdentifiability
using ModelingToolkit: t_nounits as t, D_nounits as D

@parameters k01 k21 k12 V
@variables x1(t) x2(t) y(t) [output = true] u(t)

eqs = [
    D(x1) ~ -(k01 + k21) * x1 + k12 * x2 + u,  # central
    D(x2) ~ k21 * x1 - k12 * x2 - x2^2 / 2,
    y ~ x2 / V,
]
@named sys = ODESystem(eqs, t)
assess_identifiability(sys)

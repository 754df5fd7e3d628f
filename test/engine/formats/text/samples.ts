// One script in each notation, with most of what its reader knows.

export const TOOLKIT = `using ModelingToolkit, StructuralIdentifiability, Plots
@independent_variables τ
Dt = Differential(τ)
@parameters β=0.3 [description = "contact rate, per day"] γ=0.1, ρ
@variables begin
    S(τ) = 990, [bounds = (0, Inf)]
    I(τ) = 10
    force(τ); v(τ), [input = true]
    cases(τ)
end
@constants half = 1/2
const N = 1000
saturated(x, K) = x/(K + x)
eqs = [Dt(S) ~ -force*S - v*S
       force ~ β*I/N]
push!(eqs, force*S - 2γ*saturated(I, half) ~ Dt(I))
@mtkbuild sir = ODESystem(eqs, τ; defaults = Dict(ρ => 0.5))
prob = ODEProblem(sir, [sir.I => 20], (0.0, 10.0))
plot(solve(prob), title = "an outbreak")
measured_quantities = [cases ~ ρ*sir.I]
@time println(assess_identifiability(sir; measured_quantities, prob_threshold = 0.99))
`;

export const TOOLKIT_BLOCK = `@mtkmodel Chain begin
    @description "Two pools"
    @structural_parameters begin
        n = 2
    end
    @parameters begin
        k = 1.5, [description = "rate"]
        c
    end
    @variables begin
        x(t)[1:2] = [1, 0]
        y(t), [output = true]
    end
    @equations begin
        D(x[1]) ~ -k*x[1]^n
        D(x[2]) ~ k*x[1]^n -
                  c*x[2]
        y ~ x[2]
    end
end
@named chain = Chain(c = 3)
chain = complete(chain)
assess_local_identifiability(chain, funcs_to_check = [chain.k])
`;

export const CATALYST = `using Catalyst
scale = 3
rn = @reaction_network gene begin
    @species M(t)=1 Z(t)
    @parameters E [isconstantspecies = true]
    @observables total ~ P + 2P2
    (hillr(P2, v, K, 2)*Z, d), 0 <--> M
    $scale*k, M + E → M + P
    (kf, kb), 2P ⇌ P2
    dp, (P, P2) --> ∅, [description = "decay"]
    leak, P => 0
end
assess_identifiability(rn; measured_quantities = [:M, :total], known_p = [:v])
`;

export const NLMIXR = `library(nlmixr2)
one.cmt <- function() {
  ini({
    tka <- log(1.5); label("Absorption, it's 1/h")
    tcl <- c(0, 2.5, 10)
    tv <- fix(30)
    eta.cl + eta.ka ~ c(0.1,
                        0.01, 0.1)
    add.sd <- 0.7
  })
  model({
    ka <- exp(tka + eta.ka)
    cl <- tcl*exp(eta.cl)
    cl <- cl*WT/70
    d/dt(depot) <- -ka*depot
    d/dt(center) = ka*depot -
      cl/tv*center
    f(depot) <- bio
    cp <- center/tv
    cp ~ add(add.sd) + prop(0.1)
  })
}
fit <- nlmixr2(one.cmt, theo_sd, est = "saem")
`;

export const ANTIMONY = `// Uptake and turnover
function saturation(s, K)
  s/(K + s)
end
model *uptake()
  compartment cell = 2;
  species $X in cell, A in cell
  substanceOnly species B in cell
  J0: $X => A; cell*v*saturation(X, K);
  J1: 2 A -> B; k*A^2
      B -> ; loss*B
  loss := d*log(2)
  X = 1; A = 5; B = 0; v = 1/3; K = 2*K0; K0 = 1; k = 0.1; d = 1 per_second
  J0.sboTerm = 176
  A is "the intermediate; also called \`a\`"
end
`;

export const REACTIONS = `known: D
(kon, koff), L + R <--> C
loss: L -> ; mm(L, Vmax, Km)
total' = loss
y = L + C
experiment bolus:
  L(0) = D
  at 2: L = L + D, kon = 0
  observe: y
`;

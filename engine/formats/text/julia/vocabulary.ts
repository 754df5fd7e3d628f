// The functions and macros of Julia's packages whose effect on a model is known.

const words = (list: string) => new Set(list.split(/\s+/));

/** They may stand before a statement without changing what it means here. */
export const PREFIXES = words(`@time @timed @elapsed @btime @show @named @mtkbuild @mtkcompile @component @test
  const global local return`);
export const SYSTEMS = words("ODESystem System ReactionSystem");
export const SYSTEM_BLOCKS = words("@mtkmodel @reaction_network @network_component");
/** They return the model that they are given, in another form. */
export const CONVERSIONS = words(`complete structural_simplify mtkcompile convert ode_model make_rre_ode flatten
  deepcopy make_si_ode mtk_to_si preprocess_ode`);
export const ANALYSES = words(`assess_identifiability assess_local_identifiability assess_global_identifiability
  find_identifiable_functions identifiability_ode check_identifiability reparametrize_global find_ioequations`);
/** They tune a computation or its report. */
export const HARMLESS_KEYWORDS = words(`p prob_threshold loglevel infolevel p_mod nthrds seed with_states simplify
  strategy rational_interpolator weighted_ordering local_only remove_conserved ignore_no_measured_warn name`);
/** They print, plot, solve, look at a model or compute a value, and none changes a model. */
export const HARMLESS_CALLS = words(`print println display show string repr latexify @info @warn @debug @show @time
  @elapsed @printf @test @assert @unpack @__DIR__ activate add instantiate status joinpath global_logger SimpleLogger
  ConsoleLogger disable_logging plot plot! scatter scatter! savefig title! xlabel! ylabel! solve Tsit5 AutoTsit5 Rodas4
  Rodas5 Rodas5P Rosenbrock23 Vern7 Vern9 range collect length keys values pairs time get_parameters parameters states
  unknowns species equations observed reactions Dict OrderedDict vcat Reaction @reaction QQ Differential exp log sqrt
  sin cos tanh D print_for_DAISY print_for_maple print_for_GenSSI print_for_COMBOS for in if elseif while return`);
export const DISCRETE = words("@DDSmodel DiscreteSystem ShiftIndex Shift Difference DiscreteUpdate");
export const NOT_ORDINARY = words("@brownian @brownians PDESystem");

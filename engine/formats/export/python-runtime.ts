// The part of an exported Python module that is the same for every model.

export const SMOOTH_RUNTIME = `def simulate(times, parameters=None, initial=None, inputs=None, **options):
    """Returns each output at the given times. The initial values hold at the first of them.

    The three dictionaries override the nominal values above. Other options go to solve_ivp.
    """
    parameters = _complete(PARAMETERS, parameters)
    initial = _complete(INITIAL, initial)
    inputs = _complete(INPUTS, inputs)
    solution = solve_ivp(
        rates,
        (times[0], times[-1]),
        list(initial.values()),
        t_eval=times,
        args=(parameters, inputs),
        **{"method": "LSODA", "rtol": 1e-8, "atol": 1e-12, **options},
    )
    if not solution.success:
        raise RuntimeError(solution.message)
    rows = [outputs(t, state, parameters, inputs) for t, state in zip(solution.t, solution.y.T)]
    return dict(zip(OUTPUTS, np.array(rows, dtype=float).T))


def _complete(nominal, given):
    values = {**nominal, **(given or {})}
    unknown = [name for name in values if name not in nominal]
    if unknown:
        raise ValueError(f"the model has no {', '.join(unknown)}")
    missing = [name for name, value in values.items() if value is None]
    if missing:
        raise ValueError(f"give a value for {', '.join(missing)}")
    return values


if __name__ == "__main__":
    times = np.linspace(0, 10, 101)
    columns = simulate(times)
    print("t", *columns, sep=",")
    for row in zip(times, *columns.values()):
        print(*row, sep=",")`;

/** For a model with experiments, switches or events. It follows the rules of engine/model/simulation. */
export const STEPWISE_RUNTIME = `def simulate(times, parameters=None, initial=None, inputs=None, experiment=None, **options):
    """Returns each output at the given times. The time np.inf is the steady state at the end.

    An experiment, by default the first, decides the start and the outputs. Without one, the initial
    values hold at the first time. The three dictionaries override the values above. Other options
    go to the solver.
    """
    run = _Run(_merged(PARAMETERS, parameters), _merged(INPUTS, inputs), options)
    if experiment is not None and experiment not in EXPERIMENTS:
        raise ValueError(f"the model has no experiment {experiment}")
    if EXPERIMENTS:
        plan = EXPERIMENTS[experiment or next(iter(EXPERIMENTS))]
        given = _merged(dict.fromkeys(STATES), initial)
        events = run.begin(plan, {name: lambda v, x=x: x for name, x in given.items()})
        measured = plan["observe"] + plan["steady"]
    else:
        given = _merged(INITIAL, initial)
        run.t, run.state = times[0], np.array([given[name] for name in STATES], dtype=float)
        events, measured = [], OUTPUTS
    rows = []
    for time in times:
        while events and events[0][0] <= time:
            at, changes = events.pop(0)
            run.advance(at)
            run.assign(changes)
        run.settle() if time == np.inf else run.advance(time)
        rows.append(outputs(run.t, run.state, run.parameters, run.inputs))
    columns = zip(OUTPUTS, np.array(rows, dtype=float).T)
    return {name: column for name, column in columns if name in measured}


class _Values(dict):
    def __missing__(self, name):
        if name not in SHARED:
            raise ValueError(f"give a value for {name}")
        self[name] = SHARED[name](self)
        return self[name]


def _merged(nominal, given):
    unknown = [name for name in given or {} if name not in nominal]
    if unknown:
        raise ValueError(f"the model has no {', '.join(unknown)}")
    return _Values({name: x for name, x in {**nominal, **(given or {})}.items() if x is not None})


class _Run:
    """A solution under way. The solver starts anew at each jump, so that it cannot step over one."""

    def __init__(self, parameters, inputs, options):
        self.t, self.state = 0.0, np.full(len(STATES), np.nan)
        self.parameters, self.inputs = parameters, inputs
        self.options = {"rtol": 1e-8, "atol": 1e-12, **options}
        self.method = getattr(scipy.integrate, self.options.pop("method", "LSODA"))
        self.triggered = [not at_start for _, _, at_start in EVENTS]

    def values(self, t, state):
        signals = {name: signal(t) for name, signal in self.inputs.items()}
        return {"t": t, **self.parameters, **signals, **dict(zip(STATES, state))}

    def assign(self, changes, before=None, signals=None):
        """Assigns at once. An input goes on following its formula as t and the signals change."""
        before = before or self.values(self.t, self.state)

        def at(t):
            return _Values({**before, **{name: f(t) for name, f in (signals or {}).items()}, "t": t})

        self.state = self.state.copy()
        for name, formula in changes.items():
            if name in INPUTS:
                self.inputs[name] = lambda t, formula=formula: formula(at(t))
            elif name in STATES:
                self.state[STATES.index(name)] = formula(_Values(before))
            else:
                self.parameters[name] = formula(_Values(before))

    def begin(self, plan, initial):
        """Brings the model to the experiment's start, and returns its events in order."""
        self.assign(plan["set"], signals=dict(self.inputs))
        start = self.t = plan["start"](_Values(self.parameters))
        during = _Values(self.parameters), _Values(self.inputs)
        self.assign(plan["rest"] or {})
        self.assign({**plan["initial"], **initial})
        if plan["rest"] is not None:
            self.settle()
        self.t, (self.parameters, self.inputs) = start, during
        events = [(at(_Values(self.parameters)), changes) for at, changes in plan["events"]]
        return sorted(events, key=lambda event: event[0])

    def switches(self, t, state):
        """The factors of each switch."""
        v, factors = _Values(self.values(t, state)), {}
        for name, formulas in SWITCHES.items():
            factors[name] = [float(formula(v)) for formula in formulas]
            v[name] = math.prod(factors[name])
        return factors

    def update(self):
        """Sets the switches, and fires the events that they trigger."""
        for _ in range(1000):
            factors = self.switches(self.t, self.state)
            self.parameters.update({name: math.prod(each) for name, each in factors.items()})
            before, earlier = self.values(self.t, self.state), self.triggered
            self.triggered = [bool(trigger(_Values(before))) for trigger, _, _ in EVENTS]
            due = [event for event, was, now in zip(EVENTS, earlier, self.triggered) if now and not was]
            if not due:
                return factors
            for _, changes, _ in due:
                self.assign(changes, before)
        raise RuntimeError("events keep triggering each other")

    def advance(self, end):
        if end < self.t:
            raise ValueError(f"the time {end} is before {self.t}")
        for _ in range(10000):
            held = self.update()
            if self.t == end:
                return
            if end - self.t < 1e-13 * abs(end) or not STATES:
                self.t = end
            else:
                self.integrate(end, held)
        raise RuntimeError(f"the switches keep jumping near t = {self.t}")

    def integrate(self, end, held):
        """Goes on to the end, or to the first time at which a switch differs from those held."""
        derivative = lambda t, state: rates(t, state, self.parameters, self.inputs)
        solver = self.method(derivative, self.t, self.state, end, **self.options)
        while solver.status == "running":
            message = solver.step()
            if solver.status == "failed":
                raise RuntimeError(message)
            self.t, self.state = solver.t, solver.y.copy()
            if SWITCHES and self.switches(self.t, self.state) != held:
                early, between = solver.t_old, solver.dense_output()
                while early < (middle := (early + self.t) / 2) < self.t:
                    if self.switches(middle, between(middle)) == held:
                        early = middle
                    else:
                        self.t, self.state = middle, between(middle)
                return

    def settle(self):
        for span in 10.0 ** np.arange(3, 14):
            before = self.state
            self.advance(self.t + span)
            if np.allclose(self.state, before, 30 * self.options["rtol"], 30 * self.options["atol"]):
                return
        raise RuntimeError("the model reaches no steady state")


if __name__ == "__main__":
    for name in EXPERIMENTS or [None]:
        start = 0
        if name is not None:
            print("# experiment", name)
            start = EXPERIMENTS[name]["start"](_merged(PARAMETERS, None))
        times = start + np.linspace(0, 10, 101)
        columns = simulate(times, experiment=name)
        print("t", *columns, sep=",")
        for row in zip(times, *columns.values()):
            print(*row, sep=",")`;

namespace Spsa.Rx.Runner;

/// <summary>Decides whether one run settled. It changes no iterate and no count.</summary>
internal sealed class RunJudge
{
    private const int CopiesCompared = 8;

    private readonly Scenario scenario;
    private readonly NetworkRun run;
    private readonly Seed seed;
    private readonly List<int> live;
    private readonly TrueCosts costs;
    private readonly Subproblem[] problems;
    private Vec halfway;
    private Vec state;
    private double disagreement;

    public RunJudge(ScenarioRun built, NetworkRun run, CancellationToken cancellation)
    {
        scenario = built.Scenario;
        this.run = run;
        seed = built.Seed.For("verdict");
        var all = Enumerable.Range(0, scenario.Agents.Count);
        var survivors = all.Where(agent => scenario.Agents[agent].IsLive(scenario.Steps)).ToList();
        live = survivors.Count > 0 ? survivors : [.. all];
        costs = new(built, seed, cancellation);
        problems = scenario.Method.Measures ? new Subproblems(scenario, costs, live, seed).All() : [];
    }

    public void AddCheckpoint(long tick, Vec state, double disagreement)
    {
        halfway = 2 * tick <= scenario.Steps ? state : halfway;
        this.state = state;
        this.disagreement = disagreement;
        foreach (var problem in problems)
        {
            problem.Path.Add((tick, problem.Of(state)));
        }
    }

    /// <summary>The verdict on a run that has reached its last checkpoint.</summary>
    public RunVerdict Decide()
    {
        if (!state.IsFinite)
        {
            return RunVerdict.Unsteady;
        }

        if (!scenario.Method.Measures)
        {
            return AveragingVerdict.Of(scenario, live, state, seed);
        }

        var shortfalls = Array.ConvertAll(problems, problem => new Shortfall(scenario, costs, problem, state));
        var targetMoves = TargetMoves();
        var open = Array.FindAll(shortfalls, one => one.IsClear && !one.IsAtFloor() && !(targetMoves && one.IsLag()));

        // An agent that starts at its optimum has no first gap of its own to be judged by, so the agents' gaps are pooled.
        var isLarge = open.Sum(one => one.Gap) > Shortfall.ClearShare * shortfalls.Sum(one => one.FirstGap);
        var worst = isLarge || shortfalls.Length == 1 ? open.MaxBy(one => one.Gap) : Array.Find(open, one => one.IsLeftBehind);
        var mayCreep = worst is null && problems.Length > 1 && !targetMoves;
        if (mayCreep && new JointValley(costs, problems).GoesOn(scenario.Start, halfway, state, shortfalls.Sum(one => one.Gap)))
        {
            return RunVerdict.StillMoving;
        }

        var cause = worst?.Cause ?? RunVerdict.Settled;
        var mayBeApart = disagreement > 0 && cause is not (RunVerdict.Unsteady or RunVerdict.StillMoving);
        return mayBeApart && shortfalls[0].AreApart(Copies(), targetMoves) ? RunVerdict.Apart : cause;
    }

    // Some agents' copies of a shared vector, with the one that is furthest from the mean.
    private IEnumerable<Vec> Copies()
    {
        var furthest = live.MaxBy(agent => (run.Latest(agent).X - state).Norm());
        return live.AtMost(CopiesCompared, seed).Append(furthest).Select(agent => run.Latest(agent).X);
    }

    private bool TargetMoves()
    {
        var data = scenario.AgentList.Data;
        if (scenario.AgentList.Owners.ContainsKey(Objective.Tick) || data?.File.Columns.Contains(Objective.Tick) == true)
        {
            return false;
        }

        var objectives = data is null ? live.Select(agent => scenario.Agents[agent].AgentOptions.Objective) : [data.Loss];
        var formulas = objectives.OfType<Objective>().Select(objective => objective.Formula).Distinct();
        return formulas.Any(formula => formula.Variables.Any(name => name.Text == Objective.Tick));
    }
}

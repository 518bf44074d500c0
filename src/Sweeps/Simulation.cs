namespace Spsa.Rx.Sweeps;

/// <summary>A network, and how a run of it is measured.</summary>
/// <remarks>What is measured is the state: the judged agents' blocks end to end, or their mean if they share a vector.</remarks>
public sealed record Simulation
{
    /// <summary>Measures progress as the state's distance from a known optimum.</summary>
    public Simulation(Network network, Vec optimum)
    {
        Network = Require.NotNull(network);
        Optimum = optimum;
        Progress = state => (state - optimum).Norm();
    }

    /// <summary>Measures progress as an objective of the state, which should be free of noise. It costs no evaluations.</summary>
    public Simulation(Network network, Func<Vec, double> objective)
    {
        Network = Require.NotNull(network);
        Progress = Require.NotNull(objective);
    }

    /// <summary>Whether every agent holds all the variables, as under gossip. The state is then the live agents' mean.</summary>
    public bool SharesVector { get; init; }

    /// <summary>The numbers of the agents that make up the state, such as the honest ones. By default, all.</summary>
    public IReadOnlyList<int>? Judged { get; init => field = value is null ? null : [.. value]; }

    /// <summary>The size beyond which a judged agent's variable has diverged, at any tick.</summary>
    public double? Limit { get; init; }

    /// <summary>Your verdict on a run that did not diverge. Without one, the table has no column of unsettled runs.</summary>
    public Func<RunResult, bool>? IsSettled { get; init; }

    internal Network Network { get; }

    internal Vec? Optimum { get; }

    internal Func<Vec, double> Progress { get; }
}

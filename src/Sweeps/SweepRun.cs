namespace Spsa.Rx.Sweeps;

/// <summary>The run that is to be built. A setting gives its value in it: <c>loss[run]</c>.</summary>
public sealed class SweepRun
{
    private long evaluations;

    internal SweepRun(IReadOnlyDictionary<Setting, int> places, Seed seed)
    {
        Places = places;
        Seed = seed;
    }

    /// <summary>Its seed, for noise or a random problem. The network gets it too, in place of its own.</summary>
    public Seed Seed { get; }

    internal IReadOnlyDictionary<Setting, int> Places { get; }

    internal long Evaluations => Interlocked.Read(ref evaluations);

    /// <summary>The same oracle, with its measurements counted as this run's evaluations.</summary>
    public Oracle Counted(Oracle oracle) => new CountingOracle(this, Require.NotNull(oracle));

    private sealed class CountingOracle(SweepRun run, Oracle inner) : Oracle
    {
        public override double Measure(in Trial trial)
        {
            Interlocked.Increment(ref run.evaluations);
            return inner.Measure(trial);
        }
    }
}

namespace Spsa.Rx;

/// <summary>Something that can be measured.</summary>
/// <remarks>It reports a failed measurement as NaN; an exception is a bug and ends the run.</remarks>
public abstract class Oracle
{
    /// <summary>Measures a function.</summary>
    public static Oracle From(Func<Vec, double> objective) => new FunctionOracle(Require.NotNull(objective));

    /// <summary>Measures a simulation with common random numbers: both sides of a difference get the same seed.</summary>
    public static Oracle From(Func<Vec, Seed, double> simulation, Seed seed) =>
        new SimulationOracle(Require.NotNull(simulation), seed.For("simulation"));

    /// <summary>This oracle plus independent noise on every measurement.</summary>
    public Oracle WithNoise(Noise noise, Seed seed) => new NoisyOracle(this, Require.NotNull(noise), seed.For("noise"));

    /// <summary>Minus this oracle, so that a method that descends maximises it.</summary>
    public Oracle Negated() => new NegatedOracle(this);

    /// <summary>Takes one measurement.</summary>
    public abstract double Measure(in Trial trial);

    private sealed class FunctionOracle(Func<Vec, double> objective) : Oracle
    {
        public override double Measure(in Trial trial) => objective(trial.X);
    }

    private sealed class SimulationOracle(Func<Vec, Seed, double> simulation, Seed seed) : Oracle
    {
        public override double Measure(in Trial trial) => simulation(trial.X, seed.For(trial.Step).For(trial.Group));
    }

    private sealed class NoisyOracle(Oracle clean, Noise noise, Seed seed) : Oracle
    {
        public override double Measure(in Trial trial) =>
            clean.Measure(trial) + noise.Draw(seed.For(trial.Step).For(trial.Index));
    }

    private sealed class NegatedOracle(Oracle oracle) : Oracle
    {
        public override double Measure(in Trial trial) => -oracle.Measure(trial);
    }
}

using FsCheck;
using FsCheck.Fluent;
using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>A case for the laws of probes and estimators: a few updates, at points that the seed scatters.</summary>
/// <param name="Dimension">The length of a point.</param>
/// <param name="FirstStep">The number of updates that came before.</param>
/// <param name="Steps">The number of updates.</param>
/// <param name="Batch">Directions in each.</param>
/// <param name="Radius">The radius c.</param>
/// <param name="Seed">The seed of everything else.</param>
internal sealed record ProbeRun(int Dimension, long FirstStep, int Steps, int Batch, double Radius, Seed Seed)
{
    /// <summary>The source of a law that pins an operator to its documented formula.</summary>
    public const string Definition = "its definition";

    // From about this dimension on, a vector of signs is held as bits.
    private const int LongVector = 128;

    /// <summary>Signs in half of the cases, and otherwise a source of another variance or with cycles.</summary>
    public Perturbation Source => Choice("source", 6) switch
    {
        0 => Perturbation.Uniform(Seed),
        1 => Perturbation.Uniform(Seed).ZigZag(),
        2 => Perturbation.Orthogonal(Seed),
        _ => Perturbation.Bernoulli(Seed),
    };

    public Stencil Stencil => (Stencil)Choice("stencil", 4);

    public List<Iterate> Iterates =>
        [.. Enumerable.Range(0, Steps).Select(k => new Iterate(4 * Numbers("point", k), FirstStep + k) { Failed = k + 1 })];

    /// <summary>Long vectors of signs come only from <c>Perturb</c>, so the laws of later stages go through it.</summary>
    public IObservable<Direction> Directions => Iterates.ToObservable().Perturb(Source, Batch);

    /// <summary>Probes of the case's stencil, with up to three extra points.</summary>
    public IObservable<Probe> Probes => Directions.Select(along => new Probe(along, Radius, Stencil, Vec.Concat([.. Extra])));

    public List<Vec> Extra => [.. Enumerable.Range(0, Choice("extra", 4)).Select(k => 4 * Numbers("extra point", k))];

    /// <summary>Most are small. Some have many dimensions, many steps, a large batch or a late start.</summary>
    public static Arbitrary<ProbeRun> Cases(int mostDimensions = 300, int mostSteps = 12)
    {
        var longVectors = Gen.Choose(Math.Min(LongVector - 1, mostDimensions), mostDimensions);
        var cases =
            from d in Gen.Frequency((5, Gen.Choose(1, 6)), (1, Gen.Choose(1, mostDimensions)), (2, longVectors))
            from first in Gen.Frequency((2, Gen.Constant(0)), (1, Gen.Choose(1, 100)), (1, Gen.Choose(1, 100_000_000)))
            from steps in Gen.Frequency((3, Gen.Choose(2, 8)), (1, Gen.Choose(2, mostSteps)))
            from batch in Gen.Frequency((4, Gen.Constant(1)), (3, Gen.Choose(2, 4)), (1, Gen.Choose(5, 20)))
            from sixteenths in Gen.Frequency((3, Gen.Choose(1, 32)), (1, Gen.Choose(1, 400)))
            from divisor in Gen.Elements(16.0, 16.0, 16.0, 4096.0)
            from seed in Generators.Seeds().Generator
            select new ProbeRun(d, first, steps, batch, sixteenths / divisor, seed);
        return Arb.From(cases, run => run.Simpler().Where(less => less != run));
    }

    /// <summary>A whole number from 0 up to the count, less one.</summary>
    public int Choice(string purpose, int count, long index = 0) => (int)(Seed.For(purpose).Uniform(index) * count);

    /// <summary>A vector between −1 and 1.</summary>
    public Vec Numbers(string purpose, long index = 0)
    {
        var draws = Seed.For(purpose).For(index);
        return Vec.Generate(Dimension, i => (2 * draws.Uniform(i)) - 1);
    }

    /// <summary>A value of about 1 that depends on everything in the trial.</summary>
    public double ValueOf(Trial trial)
    {
        var draws = Seed.For(trial.Step);
        var ofPoint = trial.X.Sum() / Dimension;
        return ofPoint + draws.Uniform(trial.Index) + draws.For(1).Uniform(trial.Group);
    }

    /// <summary>The value, or in one update in four a failure: NaN, or an infinity of either sign.</summary>
    public double OrFailure(double value, long step) => Choice("failure", 12, step) switch
    {
        0 => double.NaN,
        1 => double.PositiveInfinity,
        2 => double.NegativeInfinity,
        _ => value,
    };

    /// <summary>The probes with values. In some updates the first point fails.</summary>
    public List<Measurement> Measured(IObservable<Probe> probes)
    {
        double Value(Trial trial) => trial.Index == 0 ? OrFailure(ValueOf(trial), trial.Step) : ValueOf(trial);
        return probes.Select(probe => new Measurement(probe, Vec.Generate(probe.Count, k => Value(probe[k])))).OneForEach(this);
    }

    public override string ToString() => FormattableString.Invariant(
        $"dimension {Dimension}, {Steps} updates after {FirstStep}, batch {Batch}, radius {Radius}, seed {Seed.Value}");

    private IEnumerable<ProbeRun> Simpler() =>
    [
        this with { Dimension = (Dimension + 1) / 2 },
        this with { Dimension = Math.Max(1, Dimension - 1) },
        this with { FirstStep = 0 },
        this with { FirstStep = FirstStep / 2 },
        this with { Steps = Math.Max(2, Steps / 2) },
        this with { Steps = Math.Max(2, Steps - 1) },
        this with { Batch = Math.Max(1, Batch - 1) },
        this with { Radius = 1 },
    ];
}

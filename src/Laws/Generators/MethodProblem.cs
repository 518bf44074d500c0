namespace Spsa.Rx.Laws;

/// <summary>A convex quadratic whose minimiser is known, with a start and some noise.</summary>
/// <param name="Variables">Their number.</param>
/// <param name="Noise">The standard deviation of a measurement's noise, which is uniform.</param>
/// <param name="Seed">The seed of all its other numbers.</param>
internal sealed record MethodProblem(int Variables, double Noise, Seed Seed)
{
    public static Arbitrary<MethodProblem> Any { get; } = Arbitraries.Counts(1, 4).With(Arbitraries.Counts(0, 2)).With(
        Generators.Seeds(),
        (size, seed) => new MethodProblem(size.Item1, size.Item2 / 100.0, seed),
        one => ((one.Variables, (int)Math.Round(100 * one.Noise)), one.Seed));

    public Vec Start => EitherSign(Variables, 0.5, 1.5, Seed.For("start"));

    public Vec Minimiser => Start + EitherSign(Variables, 0.5, 1.5, Seed.For("minimiser"));

    public Oracle Oracle => Oracle
        .From(Quadratic(Minimiser, Vec.Repeat(0, Variables), Seed))
        .WithNoise(Rx.Noise.Uniform(Noise), Seed);

    /// <summary>level + b·u + ½Σhᵢuᵢ² + ½(v·u)², where u = x − centre, b is the slope there and the level is within ±1.</summary>
    /// <remarks>With 1 ≤ hᵢ ≤ 2 and |vᵢ| ≤ 0.9/√d, the Hessian is diagonally dominant, with eigenvalues from 1 to 3.</remarks>
    public static Func<Vec, double> Quadratic(Vec centre, Vec slope, Seed seed)
    {
        var d = centre.Length;
        var level = (2 * seed.For("level").Uniform(0)) - 1;
        var curvatures = EitherSign(d, 1, 2, seed.For("curvature")).Map(Math.Abs);
        var coupling = EitherSign(d, 0.5, 0.9, seed.For("coupling")) / Math.Sqrt(d);
        return x =>
        {
            var separable = 0.0;
            var along = 0.0;
            for (var i = 0; i < d; i++)
            {
                var u = x[i] - centre[i];
                separable += u * (slope[i] + (curvatures[i] * u / 2));
                along += coupling[i] * u;
            }

            return level + separable + (along * along / 2);
        };
    }

    /// <summary>Numbers of either sign, whose sizes lie from the least to the most.</summary>
    public static Vec EitherSign(int count, double least, double most, Seed seed) => Vec.Generate(count, i =>
    {
        var size = least + ((most - least) * seed.Uniform(2 * i));
        return seed.Uniform((2 * i) + 1) < 0.5 ? -size : size;
    });

    /// <summary>No coordinate is further than the tolerance from what it should be.</summary>
    public static void AssertNear(Vec expected, Vec actual, double tolerance, string what)
    {
        var near = expected.Length == actual.Length && actual.IsFinite && (expected - actual).IsWithin(tolerance);
        LawAssert.That(near, $"{what} is {actual:G4}, but should be within {tolerance} of {expected:G4}");
    }

    public override string ToString() => FormattableString.Invariant($"{Variables} variables, noise {Noise}, seed {Seed.Value}");
}

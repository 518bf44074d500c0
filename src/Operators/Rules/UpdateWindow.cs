namespace Spsa.Rx;

/// <summary>Some updates in a row. Lengths are √Σxᵢ²/uᵢ for weights u, leaving out coordinates whose weight is 0.</summary>
/// <param name="From">The iterate before them.</param>
/// <param name="To">The latest iterate.</param>
/// <param name="SquaredSteps">
/// For each coordinate, the squared displacement to be expected if its steps were a random walk.
/// </param>
/// <param name="SquaredSlopes">The sum of the estimates' mean squares.</param>
/// <param name="Updates">Their number.</param>
internal readonly record struct UpdateWindow(Vec From, Vec To, Vec SquaredSteps, double SquaredSlopes = 0, long Updates = 0)
{
    /// <summary>The step that the rule took from the latest iterate, if it has taken one.</summary>
    public Vec LastStep { get; init; }

    public double MeanSquare => SquaredSlopes / Updates;

    private Vec Displacement => To - From;

    public static UpdateWindow At(Vec x) => new(x, x, Vec.Repeat(0, x.Length));

    // A bound may cut a step short. What mixing or rounding adds to it is no part of the rule's own walk.
    public UpdateWindow After(Vec x, double squaredSlope)
    {
        static double LesserSquare(double moved, double step) => Math.Min(moved * moved, step * step);
        var squares = LastStep.Length == 0 ? SquaredSteps : SquaredSteps + (x - To).Map(LastStep, LesserSquare);
        return new(From, x, squares, SquaredSlopes + squaredSlope, Updates + 1);
    }

    public double CosineWith(UpdateWindow other, Vec weights) =>
        Inner(Displacement, other.Displacement, weights) / (Distance(weights) * other.Distance(weights));

    /// <summary>The squared displacement, as a multiple of a random walk's.</summary>
    public double RandomWalks(Vec weights) => Inner(Displacement, Displacement, weights) / Over(SquaredSteps, weights).Sum();

    private double Distance(Vec weights) => Math.Sqrt(Inner(Displacement, Displacement, weights));

    private static double Inner(Vec left, Vec right, Vec weights) => Over(left, weights).Dot(right);

    private static Vec Over(Vec values, Vec weights) => values.Map(weights, static (value, u) => u > 0 ? value / u : 0);
}

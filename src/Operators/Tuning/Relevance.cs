using System.Collections.Immutable;
using System.Numerics.Tensors;

namespace Spsa.Rx;

/// <summary>
/// The evidence that each coordinate matters: a slope that lasts, a pull back to the answer, or a pair on its axis.
/// </summary>
/// <remarks>
/// In each round, z is a coordinate's slope in its standard deviation, and o is the probe's offset from the answer.
/// </remarks>
internal sealed record Relevance(int Dimension)
{
    // It is looked at after every round and for every coordinate, so three standard errors would often be passed by chance.
    private const double Clear = 4;

    // The standard errors for what is tested only once, and for what may only be so.
    private const double Likely = 3;
    private const double Possible = 2;

    // The most that one round's z counts for.
    private const double MostScore = 3;

    // The share of the slopes' cross-talk that is left in a whole cycle, once so many checks have measured the noise.
    private const double CrossTalkLeft = 0.1;
    private const int SettledChecks = 4;

    /// <summary>Whether the parameters together change the value, though it may not be clear which.</summary>
    public bool AnySignal
    {
        get
        {
            var rises = Math.Abs(RiseScores) > Likely * Math.Sqrt(Rises);
            var pulls = Pull.Sum() > Likely * Math.Sqrt(Spread.Sum());
            var chiSquare = Rounds > 0 ? Slope.Sum(sum => sum * sum) / Rounds : 0;
            var slopes = chiSquare - Dimension > Clear * Math.Sqrt(2 * Dimension);
            return Shown.Contains(true) || rises || pulls || slopes;
        }
    }

    private long Rounds { get; init; }

    /// <summary>Σz.</summary>
    private Vec Slope { get; init; } = Vec.Repeat(0, Dimension);

    /// <summary>Σzo.</summary>
    private Vec Pull { get; init; } = Vec.Repeat(0, Dimension);

    /// <summary>Σo², which is the pull's variance by chance.</summary>
    private Vec Spread { get; init; } = Vec.Repeat(0, Dimension);

    /// <summary>The pull that a curvature of 1 would have given.</summary>
    private Vec PullPerCurvature { get; init; } = Vec.Repeat(0, Dimension);

    private ImmutableArray<bool> Shown { get; init; } = [.. new bool[Dimension]];

    /// <summary>The sum of the rounds' mean rises, each in its standard deviation.</summary>
    private double RiseScores { get; init; }

    private long Rises { get; init; }

    public bool Matters(int coordinate) => Shown[coordinate];

    /// <summary>
    /// The same on weaker evidence, for when it would cost more to overlook a coordinate than to believe in it.
    /// </summary>
    public bool MayMatter(int coordinate) => Shown[coordinate] || Pull[coordinate] > Possible * Math.Sqrt(Spread[coordinate]);

    /// <summary>The most that the objective can curve along a coordinate, given how little it pulled back.</summary>
    public double MostCurvature(int coordinate)
    {
        var mostPull = Math.Max(0, Pull[coordinate]) + (Likely * Math.Sqrt(Spread[coordinate]));
        return mostPull / PullPerCurvature[coordinate];
    }

    public Relevance After(LocalModel model, Vec answer) =>
        (this with { Rounds = Rounds + 1 }).AfterSlopes(model, answer).AfterAxes(model).AfterRise(model);

    private static double Score(double z) => Math.Clamp(z, -MostScore, MostScore);

    private static Vec Times(Vec left, Vec right)
    {
        var product = Vec.Allocate(left.Length, out var into);
        TensorPrimitives.Multiply(left.AsSpan(), right.AsSpan(), into);
        return product;
    }

    // Each slope is measured against its noise and the others' cross-talk.
    private Relevance AfterSlopes(LocalModel model, Vec answer)
    {
        var (design, metric, radius) = (model.Design, model.Design.Plan.Metric, model.Design.Plan.Radius);
        var reach = design.Narrowed(Vec.Generate(Dimension, i => metric.SizeOf(i) / metric.Size));
        var slopes = Times(model.GradientAtCentre, reach);
        var noiseIsUnsure = model.IsNoisy && model.Errors.Samples < SettledChecks;
        var crossTalk = (model.CycleShare < 1 || noiseIsUnsure ? 1 : CrossTalkLeft) * slopes.Dot(slopes) / Dimension;
        var noiseVariance = Math.Pow(model.Errors.OfOdd(radius) / radius, 2) / design.Drawn.Count;
        var sd = Math.Sqrt(noiseVariance + crossTalk);
        if (!(sd > 0))
        {
            return this;
        }

        var z = slopes.Map(slope => Score(slope / sd));
        var o = design.Centre - answer;
        var squares = Times(o, o);
        var next = this with
        {
            Slope = Slope + z,
            Pull = Pull + Times(z, o),
            Spread = Spread + squares,
            PullPerCurvature = PullPerCurvature + (Times(squares, reach) / sd),
        };
        return next.ShowingWhatStandsOut();
    }

    // The first few pulls are far from normal, so they get more room.
    private Relevance ShowingWhatStandsOut()
    {
        var slopeLimit = Clear * Math.Sqrt(Rounds);
        var room = 1 + (MostScore / Rounds);
        var shown = Shown.ToBuilder();
        for (var i = 0; i < Dimension; i++)
        {
            shown[i] = shown[i] || Math.Abs(Slope[i]) > slopeLimit || Pull[i] > Clear * Math.Sqrt(Spread[i]) * room;
        }

        return this with { Shown = shown.DrainToImmutable() };
    }

    // A noise level from few checks may be far too low.
    private Relevance AfterAxes(LocalModel model)
    {
        var errors = Clear + (40.0 / Math.Pow(Math.Max(1, model.Errors.Samples), 2));
        var limit = 1.5 * (errors * model.Noise);
        var axes =
            from check in model.Design.Plan.Checks
            let pair = model.PairOf(check)
            where check.Axis is not null && Math.Abs(pair.Odd) + Math.Abs(pair.Rise) > limit
            select check.Axis!.Value;
        return this with { Shown = axes.Aggregate(Shown, (shown, axis) => shown.SetItem(axis, true)) };
    }

    // The mean rise of n pairs over one centre has the variance σ²(1 + 1/2n).
    private Relevance AfterRise(LocalModel model)
    {
        var rise = model.Pairs().Average(pair => pair.Rise);
        var sd = model.Noise * Math.Sqrt(1 + (0.5 / model.Design.Drawn.Count));
        var seen = double.IsFinite(rise) && rise != 0;
        return seen ? this with { RiseScores = RiseScores + Score(rise / sd), Rises = Rises + 1 } : this;
    }
}

namespace Spsa.Rx.Laws;

/// <summary>The laws of which way a rule moves, read from its response to gradients that the law chooses.</summary>
/// <remarks>
/// A sound rule may step back after it has stepped forward, as Lookahead does, and may move one coordinate against its own slope,
/// as a preconditioner does. So a rule rests on zero gradients until the step in question, and is judged by g·(x − start).
/// </remarks>
internal sealed class RuleResponse(Func<IObservable<Gradient>, Gain, IObservable<Iterate>> rule)
{
    private const string Source = "Robbins and Monro (1951)";

    // A rule must take so many coordinates, and is tried on more if it takes those too.
    private const int FewCoordinates = 6;
    private const int MostCoordinates = 24;

    // A steady gradient lasts so many updates. A rule may take up to the second number to move, turn or arrive.
    private const int PushLength = 8;
    private const int LongRun = 2000;

    // A sound rule may refuse large gradients, or round small steps away, so it need move for only one of these sizes.
    private static readonly double[] Sizes = [1, 1 / 16.0, 16, 1 / 256.0, 256, 4096];

    private static readonly Arbitrary<RuleCase> Cases = Mostly(1, FewCoordinates, MostCoordinates)
        .With(Mostly(0, 16, LongRun))
        .With(Generators.Gains())
        .With(
            Generators.Seeds(),
            (all, seed) => new RuleCase(all.Item1.Item1, all.Item1.Item2, all.Item2, seed),
            one => (((one.Dimension, one.Rest), one.Gain), one.Seed));

    public Law TurnsRound() => Law.Exact("a rule moves, and turns round with the gradient", Source, Cases, one =>
    {
        bool Turns(Vec slope)
        {
            var start = one.PositiveStart;
            var (first, last, turnAt) = (0, start, long.MaxValue);
            bool HasTurned(Iterate at)
            {
                var way = Way(slope, last, at.X);
                last = at.X;
                if (first == 0 && way != 0)
                {
                    first = way;
                    turnAt = at.Step;
                }

                return way * first < 0;
            }

            return Run(start, one.Gain, at => at.Step < turnAt ? slope : -slope).Take(LongRun).Any(HasTurned).Wait();
        }

        foreach (var slope in Takes(one) ? new[] { one.Slope, -one.Slope } : [])
        {
            LawAssert.That(
                Sizes.Any(size => Turns(size * slope)),
                $"no multiple of the gradient {slope} moved it from {one.PositiveStart}, and then back when reversed");
        }
    });

    public Law KeepsItsDirection() => Law.Exact("a rule goes one way at every gain, step and coordinate", Source, Cases, one =>
    {
        var simplest = new RuleCase(Dimension: 1, Rest: 0, new(1 / 64.0, 0, 0), Seed: 1);
        var moves = new[] { simplest, one }.Where(Takes).SelectMany(some => Moves(some, some.PositiveStart)).ToList();
        var (up, down) = (moves.Find(move => move.Way > 0), moves.Find(move => move.Way < 0));
        LawAssert.That(up is null || down is null, $"it went uphill {up}, but downhill {down}");
    });

    public Law Goes(int sign) => Law.Exact("descent goes downhill, and ascent uphill", Source, Cases, one =>
    {
        var wrong = Takes(one) ? Moves(one, one.Start).FirstOrDefault(move => move.Way == -sign) : null;
        LawAssert.That(wrong is null, $"it went {(sign < 0 ? "uphill" : "downhill")} {wrong}");
    });

    // The optimum lies 1 away in each coordinate, and the curvatures are from 1 to 2. A plain step comes within e^−125 of it,
    // and one whose length is the gain's, as Adam's is, keeps swinging about it. So the mean of the last quarter is judged.
    public Law ReachesTheOptimum(int sign) => Law.Exact("a rule reaches the optimum of a quadratic", Source, Cases, one =>
    {
        if (!Takes(one))
        {
            return;
        }

        var optimum = one.Start + one.Slope.Map(slope => Math.Sign(slope));
        var curvatures = Vec.Generate(one.Dimension, i => 1 + one.Seed.For("curvature").Uniform(i));
        Vec GradientAt(Iterate at) => (at.X - optimum).Map(curvatures, (offset, curvature) => -sign * curvature * offset);
        var run = Run(one.Start, new(1 / 16.0, 0, 0), GradientAt).Take(LongRun);
        var tail = run.TakeLast(LongRun / 4).Items();
        var end = tail.Select(at => at.X).Aggregate((sum, x) => sum + x) / tail.Count;
        LawAssert.That(end.IsFinite && (end - optimum).IsWithin(0.25), $"from {one.Start} it went to {end}, not {optimum}");
    }).WithCost(4);

    // Three in four are at most the usual.
    private static Arbitrary<int> Mostly(int least, int usual, int most)
    {
        var any = Arbitraries.Counts(least, most);
        return Arb.From(Gen.Frequency((3, Gen.Choose(least, usual)), (1, any.Generator)), any.Shrinker);
    }

    // 1 along the slope, −1 against it, and 0 for no more than a rounding.
    private static int Way(Vec slope, Vec from, Vec to)
    {
        var along = slope.Dot(to - from) / slope.Norm();
        return Math.Abs(along) > 1e-12 * (1 + from.Norm()) ? Math.Sign(along) : 0;
    }

    private IEnumerable<Move> Moves(RuleCase one, Vec start)
    {
        var axis = (int)(one.Seed.For("axis").Uniform(0) * one.Dimension);
        var size = Sizes[(int)(one.Seed.For("size").Uniform(0) * Sizes.Length)];
        Vec Along(int k) => Vec.Generate(one.Dimension, i => i == k ? one.Slope[i] : 0);
        Vec[] slopes = [one.Slope, -size * one.Slope, Along(axis), -Along(one.Dimension - 1)];
        var flat = Vec.Repeat(0, one.Dimension);
        return
            from slope in slopes
            let run = Run(start, one.Gain, at => at.Step < one.Rest ? flat : slope)
            from at in run.Skip(one.Rest).Take(PushLength).Items()
            select new Move(Way(slope, start, at.X), slope, start, at);
    }

    private IObservable<Iterate> Run(Vec start, PowerLaw gain, Func<Iterate, Vec> gradient) =>
        Loop.From(start, iterates => rule(iterates.Select(at => new Gradient(at, gradient(at))), gain.ToGain()));

    private bool Takes(RuleCase one) => one.Dimension <= FewCoordinates || Observable
        .Defer(() => Run(one.PositiveStart, one.Gain, _ => one.Slope).Any())
        .Catch(Observable.Return(false))
        .Wait();

    private sealed record Move(int Way, Vec Slope, Vec From, Iterate To)
    {
        public override string ToString() => $"from {From} to {To.X} by step {To.Step}, on the gradient {Slope}";
    }

    /// <param name="Dimension">The number of coordinates.</param>
    /// <param name="Rest">For how many updates the gradient is zero at first.</param>
    /// <param name="Gain">The gain.</param>
    /// <param name="Seed">The seed of the start and the slope.</param>
    private sealed record RuleCase(int Dimension, int Rest, PowerLaw Gain, Seed Seed)
    {
        /// <summary>Whole numbers from 1 to 4, at which a multiplicative rule is sound too.</summary>
        public Vec PositiveStart => OneToFour("start");

        public Vec Start => Signed(PositiveStart, "start's signs");

        public Vec Slope => Signed(OneToFour("slope"), "slope's signs");

        public override string ToString() => $"dimension {Dimension}, after {Rest} zero gradients, {Gain}, seed {Seed}";

        private Vec OneToFour(string name) => Vec.Generate(Dimension, i => 1 + Math.Floor(4 * Seed.For(name).Uniform(i)));

        private Vec Signed(Vec x, string name) => Vec.Generate(Dimension, i => Seed.For(name).Uniform(i) < 0.5 ? -x[i] : x[i]);
    }
}

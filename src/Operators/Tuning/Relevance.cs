namespace Spsa.Rx;

/// <summary>The evidence that each coordinate matters: a slope that lasts, a pull back towards the answer, or a pair along its axis.</summary>
internal sealed class Relevance(int dimension)
{
    // It is looked at after every round and for every coordinate, so three standard errors would often be passed by chance.
    private const double Clear = 4;

    private readonly double[] slope = new double[dimension];
    private readonly double[] pull = new double[dimension];
    private readonly double[] spread = new double[dimension];
    private readonly double[] pullPerCurvature = new double[dimension];
    private readonly bool[] matters = new bool[dimension];
    private long rounds;
    private (double Sum, long Count) rises;

    /// <summary>Whether the parameters together change the value, though it may not be clear which.</summary>
    public bool AnySignal => matters.Contains(true) || Math.Abs(rises.Sum) > 3 * Math.Sqrt(rises.Count) || pull.Sum() > 3 * Math.Sqrt(spread.Sum())
        || (rounds > 0 && (slope.Sum(sum => sum * sum) / rounds) - dimension > Clear * Math.Sqrt(2 * dimension));

    public bool Matters(int coordinate) => matters[coordinate];

    /// <summary>The same on weaker evidence, for when it would cost more to overlook a coordinate than to believe in it.</summary>
    public bool MayMatter(int coordinate) => matters[coordinate] || pull[coordinate] > 2 * Math.Sqrt(spread[coordinate]);

    /// <summary>The most that the objective can curve along a coordinate, given how little it pulled back.</summary>
    public double MostCurvature(int coordinate) => (Math.Max(0, pull[coordinate]) + (3 * Math.Sqrt(spread[coordinate]))) / pullPerCurvature[coordinate];

    public void Add(LocalModel model, Vec answer)
    {
        var (design, noise, g) = (model.Design, model.Errors, model.MeasuredGradient);
        var (metric, radius) = (design.Plan.Metric, design.Plan.Radius);

        // Each slope is measured against its noise and the others' cross-talk, most of which cancels in a whole cycle.
        var reach = design.Narrowed(Vec.Generate(dimension, i => metric.SizeOf(i) / metric.Size));
        var along = g.Map(reach, static (value, share) => value * share);
        var crossTalk = (model.CycleShare < 1 || (noise.Samples < 4 && noise.Within(1) > 0) ? 1 : 0.1) * along.Dot(along) / dimension;
        var sd = Math.Sqrt((Math.Pow(noise.OfOdd(radius) / radius, 2) / design.Drawn.Count) + crossTalk);
        rounds++;
        for (var i = 0; i < dimension && sd > 0; i++)
        {
            var (z, off) = (Math.Clamp(along[i] / sd, -3, 3), design.Centre[i] - answer[i]);
            (slope[i], pull[i], spread[i]) = (slope[i] + z, pull[i] + (z * off), spread[i] + (off * off));
            pullPerCurvature[i] += off * off * reach[i] / sd;
            matters[i] |= Math.Abs(slope[i]) > Clear * Math.Sqrt(rounds) || pull[i] > Clear * Math.Sqrt(spread[i]) * (1 + (3.0 / rounds));
        }

        var doubt = (Clear + (40.0 / Math.Pow(Math.Max(1, noise.Samples), 2))) * noise.Independent;
        foreach (var pair in design.Plan.Extras.Where(pair => pair.Axis is not null))
        {
            matters[pair.Axis!.Value] |= model.Pair(pair) is var (odd, rise) && Math.Abs(odd) + Math.Abs(rise) > 1.5 * doubt;
        }

        if (Enumerable.Range(0, design.Drawn.Count).Average(j => model.Pair(2 * j).Rise) is var mean && double.IsFinite(mean) && mean != 0)
        {
            rises = (rises.Sum + Math.Clamp(mean / (noise.Independent * Math.Sqrt(1 + (0.5 / design.Drawn.Count))), -3, 3), rises.Count + 1);
        }
    }
}

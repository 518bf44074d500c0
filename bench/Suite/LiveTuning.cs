using System.Reactive.Linq;

namespace Spsa.Rx.Suite;

/// <summary>
/// Scores <c>Optimize.Online</c> by the cost that it serves, beside never tuning and the best constant-gain SPSA.
/// </summary>
internal static class LiveTuning
{
    private const int Seeds = 5;

    // The grid's radii, as shares of the reach, and its gains.
    private static readonly double[] Radii = [1, 0.5, 0.25];
    private static readonly double[] Gains = [.. Enumerable.Range(0, 12).Select(k => Math.Pow(2, -k) / 2)];

    public static void Print()
    {
        Console.WriteLine("\nThe mean excess served: never tuning, Online, the grid's best, their ratio");
        Console.WriteLine("and, from a still optimum, Online and the best of the grid's gentlest probes");
        var ratios = LivePlant.All.Select(Row).ToList();
        Console.WriteLine($"  geometric mean {Math.Exp(ratios.Average(Math.Log)):F2}, worst {ratios.Max():F2}");
    }

    private static double Row(LivePlant plant)
    {
        var never = Mean(plant, (_, read, _) => Enumerable.Range(0, LivePlant.Readings).ToList().ForEach(_ => read(plant.Start)));
        var ours = Mean(plant, Online);
        var best = Radii.Min(radius => BestGain(plant, radius));
        var resting = Mean(plant.AtRest, Online);
        var gentlest = BestGain(plant.AtRest, Radii[^1]);
        var moving = $"{never,8:G3}{ours,8:G3}{best,8:G3}{ours / best,7:F2}";
        Console.WriteLine($"  {plant.Name,-22}{moving} |{resting,9:G2}{gentlest,9:G2}");
        return ours / best;
    }

    private static double BestGain(LivePlant plant, double radius) =>
        Gains.Min(gain => Mean(plant, (live, read, seed) => ConstantGain(live, read, seed, radius, gain)));

    private static double Mean(LivePlant plant, Action<LivePlant, Func<Vec, double>, int> control) =>
        Enumerable.Range(1, Seeds).Average(seed => plant.Served(read => control(plant, read, seed), seed));

    private static void Online(LivePlant plant, Func<Vec, double> read, int seed) => Optimize
        .Online(Goal.Minimize, x => Observable.Return(read(x)), plant.Start, new() { Reach = plant.Reach, Seed = seed })
        .Take(LivePlant.Readings / 5)
        .Wait();

    // Its moves are held to the reach too.
    private static void ConstantGain(LivePlant plant, Func<Vec, double> read, int seed, double radius, double gain)
    {
        var reach = plant.Reach[0];
        Loop.From(plant.Start, iterates => iterates
                .Perturb(Perturbation.Bernoulli(seed))
                .ProbeBothSides(radius * reach)
                .Measure(read)
                .Estimate()
                .Select(g => g with { Value = g.Value.Map(slope => Math.Clamp(slope, -reach / gain, reach / gain)) })
                .Descend(gain))
            .Take(LivePlant.Readings / 2)
            .Wait();
    }
}

namespace Spsa.Rx.Tests;

/// <summary>A random scenario whose least cost is known: in any units, with good or bad gains, and perhaps too short.</summary>
internal sealed class KnownScenario
{
    private readonly Random random;
    private readonly string method;
    private readonly int size;
    private readonly double[] units;
    private readonly double[] targets;
    private readonly double[] starts;
    private readonly double[] weights;
    private readonly double coupling;
    private readonly double costUnit;
    private readonly double offset;
    private readonly string shape;
    private readonly bool isBounded;
    private readonly bool maximizes;

    public KnownScenario(Seed seed)
    {
        random = seed.ToRandom();
        method = Pick("dspg", "dspg", "dspg-consensus", "kiefer-wolfowitz", "tracking", "gossip", "central");
        size = random.Next(2, 5);
        var (unit, mixed) = (Pick(1, 1e-6, 1e6), Pick(false, false, true));
        units = Each(_ => mixed ? Pick(1e-6, 1e-3, 1, 1e3, 1e6) : unit);
        targets = Each(i => units[i] * (1 + (3 * random.NextDouble())));
        starts = Each(i => Pick(0, -units[i], 6 * units[i]));
        var condition = Pick(1, 1, 30, 1e4);
        weights = Each(i => Math.Pow(condition, -i / (size - 1.0)));
        isBounded = Pick(false, false, false, true);
        coupling = isBounded ? 0 : Pick(0, 0.5, 1);
        costUnit = Pick(1, 1e-6, 1e6);
        offset = Pick(0, 0, 100, -5);
        shape = Pick("square", "square", "square", "kink", "hyperbola");
        maximizes = Pick(false, false, true);
        starts[0] = isBounded ? -units[0] : starts[0];
        Text = string.Join('\n', [.. Settings(unit), .. Agents(), "[links]", $"delivery = {Pick(1, 0.6)}"]);
    }

    public string Text { get; }

    private bool SharesVector => method is "tracking" or "gossip" or "central";

    // The first variable's bound is one unit short of its target.
    private double Bound => targets[0] - units[0];

    /// <summary>The share of the first gap that is left at a point.</summary>
    public double Left(double[] x)
    {
        var least = Cost([isBounded ? Bound : targets[0], .. targets[1..]]);
        return (Cost(x) - least) / (Cost(starts) - least);
    }

    private double Cost(double[] x)
    {
        double Error(int i) => i < size ? (x[i] - targets[i]) / units[i] : 0;
        double Shaped(double z) => shape switch
        {
            "square" => z * z,
            "kink" => Math.Abs(z),
            _ => Math.Sqrt(1 + (z * z)),
        };
        return Each(i => weights[i] * Shaped(Error(i) - (coupling * Error(i + 1)))).Sum();
    }

    private string Term(int i)
    {
        string Error(int k) => k < size ? $"(x{k} - {targets[k]})/{units[k]}" : "0";
        var z = $"({Error(i)} - {coupling}*{Error(i + 1)})";
        var shaped = shape switch
        {
            "square" => $"{z}^2",
            "kink" => $"abs{z}",
            _ => $"sqrt(1 + {z}^2)",
        };
        return $"{weights[i]}*{shaped}";
    }

    private IEnumerable<string> Settings(double unit)
    {
        yield return $"method = '{method}'\nsteps = {Pick(10, 60, 400, 1000)}\nseed = {random.Next()}";
        yield return maximizes ? "goal = 'maximize'" : "";
        yield return Pick("", "", $"noise = {{ kind = 'normal', sd = {Number(costUnit * Pick(1e-3, 0.03))} }}");
        var gain = unit * unit / costUnit * Pick(1e-6, 1e-3, 0.02, 0.1, 0.1);
        yield return Pick("", $"radius = {Number(0.1 * unit)}\ngain = '{gain}{Pick("", "", " / n")}'");
    }

    private IEnumerable<string> Agents()
    {
        string Start(int i) => $"x{i} = {Number(starts[i])}";
        var bounds = isBounded ? $"bounds = {{ x0 = [-inf, {Number(Bound)}] }}" : "";
        var all = Enumerable.Range(0, size).ToArray();
        if (SharesVector)
        {
            yield return $"shared = {{ {string.Join(", ", all.Select(Start))} }}\n{bounds}";
        }

        // Agents that add up their objectives have a term each. The others have the whole cost, perhaps with a constant.
        var ownConstants = Pick(false, true);
        foreach (var i in all)
        {
            var terms = SharesVector || method == "dspg-consensus" ? Term(i) : string.Join(" + ", all.Select(Term));
            var constant = offset + (ownConstants ? i : 0);
            yield return $"[[agent]]\nobjective = '{(maximizes ? -costUnit : costUnit)}*({terms} + {constant})'";
            yield return SharesVector ? "" : $"variables = {{ {Start(i)} }}\n{(i == 0 ? bounds : "")}";
        }
    }

    private static string Number(double value) => $"{value:E16}";

    private double[] Each(Func<int, double> of) => [.. Enumerable.Range(0, size).Select(of)];

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}

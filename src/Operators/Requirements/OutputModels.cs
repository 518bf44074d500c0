using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>
/// A model of the value and one of each requirement's excess over its limit, and the multipliers that trade them off.
/// </summary>
/// <remarks>
/// These choose the step. The surrogate's own model is then one of the Lagrangian, value + Σ multiplier · excess, whose
/// curvature and noise are what shape the region and the probes (Nocedal and Wright, 2006). Output 0 is the value.
/// </remarks>
internal sealed record OutputModels
{
    // A limit that is nearer than this many radii of the region has a multiplier.
    private const double Near = 0.3;

    // A limit that is broken weighs at least this many times as much as the value, and none more than the second.
    private const double Urgency = 2;
    private const double Most = 10;

    // What a spread of the value counts for, against one of an excess, at a point that breaks a limit.
    private const double Slight = 0.01;

    // The sweeps of the least squares for the multipliers, each of which is exact for one of them.
    private const int Sweeps = 20;

    // A limit is taken to be at most so many radii away. Where an output is flat, a step onto it would have no end.
    private const double Furthest = 100;

    // A step onto a limit goes this share further, and this share of the excess's spread, so that it ends within it.
    private const double Overshoot = 0.05;
    private const double Inside = 1e-9;

    public OutputModels(int requirements)
    {
        Multipliers = Margins = Tolerances = Vec.Repeat(0, requirements);
        Scales = [.. Enumerable.Repeat(InstanceScales.None, requirements + 1)];
    }

    public Vec Multipliers { get; private init; }

    /// <summary>What is added to each model's excess, where fresh evaluations have shown it to be too low.</summary>
    public Vec Margins { get; init; }

    public ImmutableArray<InstanceScales> Scales { get; private init; }

    /// <summary>Empty until something has been fitted.</summary>
    public ImmutableArray<GaussianProcess> Processes { get; private init; } = [];

    /// <summary>Whether some output rests on its limit and never goes within it, as with "no errors" or "passed".</summary>
    /// <remarks>No smooth model can show that such a limit is met, but a value can.</remarks>
    public bool HasStrictLimit => Tolerances.Any(tolerance => tolerance > 0);

    /// <summary>For a strict limit, the level that parts the sites that meet it from the others. Otherwise 0.</summary>
    private Vec Tolerances { get; init; }

    private Region? Region { get; init; }

    private IEnumerable<int> Requirements => Enumerable.Range(0, Multipliers.Length);

    /// <summary>With the instances' scales fitted to these sites.</summary>
    public OutputModels Rescaling(IReadOnlyList<Site> sites) => this with
    {
        Scales = [.. Scales.Select((scales, k) => scales.After(
            [.. sites.Select(site => site.Outputs[k])], Processes.IsEmpty ? null : x => Level(k, x, caution: 0)))],
    };

    /// <summary>A site whose value is the Lagrangian.</summary>
    public Site Weighed(Site site)
    {
        if (site.Outputs.Length == 0)
        {
            return site;
        }

        Site[] outputs = [.. site.Outputs.Select((output, k) => Scales[k].Rescaled(output))];
        var lagrangian = outputs[0].Value + Requirements.Sum(j => Multipliers[j] * outputs[j + 1].Value);
        return site.Revalued(lagrangian) with { Outputs = outputs, Instances = outputs[0].Instances };
    }

    /// <summary>The models of some sites.</summary>
    /// <remarks>A limit is on the mean, so no output but the value is ever taken for wild.</remarks>
    public OutputModels Fitted(Site[] sites, Region region, int steps, Sides wild)
    {
        GaussianProcess Fit(int k)
        {
            var data = Array.ConvertAll(sites, site => site.Outputs[k]);
            var sizes = Processes.IsEmpty ? Hyperparameters.Initial(region.Layout.Coordinates) : Processes[k].Covariance.Sizes;

            // The likelihood of values that tie at their least, as counts of 0 do, would call for a warp that loses their mean.
            var least = data.Min(site => site.Value);
            var ties = data.Count(site => site.Value == least) > 1;
            var learning = Processes.IsEmpty ? GaussianProcess.StepsFromPrior : steps;
            return GaussianProcess.Fit(data, region, sizes.Warping(!ties), learning, k == 0 ? wild : Sides.None);
        }

        var fitted = this with
        {
            Region = region,
            Processes = [.. Enumerable.Range(0, Scales.Length).Select(Fit)],
            Tolerances = [.. Requirements.Select(j => ToleranceOf([.. sites.Select(site => site.Outputs[j + 1].Value)]))],
        };
        return fitted with { Multipliers = (Multipliers + fitted.MultipliersAt(region.Centre)) / 2 };
    }

    /// <summary>The sites that were fitted, each with what the models made of its outputs.</summary>
    public Site[] WithFits(Site[] sites) =>
        [.. sites.Select((site, i) => site with { Outputs = [.. Processes.Select(process => process.Data[i])] })];

    /// <summary>An output at a point, with so many standard errors added.</summary>
    public double Level(int output, Vec x, double caution)
    {
        var (process, features) = (Processes[output], Region!.Features(x));
        var belief = caution == 0 ? new(process.Mean(features), 0, default) : process.At(features);
        var shift = output == 0 ? 0 : Margins[output - 1] - Tolerances[output - 1];
        return process.Warp.Undo(belief.Mean + (caution * belief.Sd)) + shift;
    }

    /// <summary>How far a point breaks the limits, each in its own spread. Strict limits may be left out.</summary>
    public double Violation(Vec x, double caution, bool strict = true) => Requirements
        .Where(j => strict || Tolerances[j] == 0)
        .Sum(j => Math.Max(0, Level(j + 1, x, caution)) / Processes[j + 1].Warp.Spread);

    /// <summary>A point's rank: by its violation, and then by its value.</summary>
    /// <remarks>Beyond the limits the value still counts a little, or what does not affect them would drift.</remarks>
    public (double, double) Score(Vec x, double caution, bool strict = true)
    {
        var (violation, value) = (Violation(x, caution, strict), Level(0, x, caution));
        var height = Math.Max(0, value - Processes[0].Warp.Least) / Processes[0].Warp.Spread;
        return (violation > 0 ? violation + (Slight * height) : 0, value);
    }

    /// <summary>By how much a site's own values break the strict limits.</summary>
    public double StrictViolation(Site site) => Requirements.Sum(j => Tolerances[j] > 0 ? site.Outputs[j + 1].Value : 0);

    /// <summary>The gradient of an output in the region's coordinates.</summary>
    public Vec Slope(int output, Vec x) =>
        Processes[output].ShapeAt(Region!.Features(x)).Gradient / Processes[output].Warp.Slope(Level(output, x, caution: 0));

    /// <summary>Each limit as the plane normal·x ≤ limit that touches it near a point.</summary>
    public (Vec Normal, double Limit)[] Planes(Vec x, double caution) => [.. Requirements.Select(j =>
    {
        var (slope, excess) = (Slope(j + 1, x), Level(j + 1, x, caution));
        var beyond = excess + (Overshoot * Math.Abs(excess)) + (Inside * Processes[j + 1].Warp.Spread);
        var normal = Region!.Slope(slope);
        return (normal, normal.Dot(x) - Math.Min(beyond, Furthest * slope.Norm()));
    })];

    /// <summary>The standard deviation of an output at a point, over seeds. What instances add is left out.</summary>
    public double Scatter(int output, Vec x)
    {
        var (process, level) = (Processes[output], Level(output, x, caution: 0));
        var onInstances = process.Covariance.Sharing.OfObjective > 0;
        var scatter = onInstances ? Math.Sqrt(process.OwnVariance(process.Warp.Apply(level))) : process.Scatter;
        return scatter * Math.Sqrt(process.Replicates) / process.Warp.Slope(level);
    }

    private static double ToleranceOf(Vec excesses) =>
        excesses.Min() == 0 ? excesses.Where(excess => excess > 0).DefaultIfEmpty(1).Min() / 2 : 0;

    // The least squares of ∇value + Σ λ·∇excess over λ ≥ 0, in the directions that the bounds leave open.
    private Vec MultipliersAt(Vec x)
    {
        var blocked = Region!.Blocked(x);
        var slopes = Enumerable.Range(0, Processes.Length).Select(k => Slope(k, x)).ToList();
        var open = slopes.ConvertAll(slope => slope.Across(blocked));
        var excesses = Vec.Generate(Multipliers.Length, j => Level(j + 1, x, caution: 1));
        var active = Requirements.Where(j => excesses[j] > -Near * slopes[j + 1].Norm() && open[j + 1].Norm() > 0).ToList();
        var (multipliers, rest) = (new double[Multipliers.Length], open[0]);
        foreach (var j in Enumerable.Repeat(active, Sweeps).SelectMany(sweep => sweep))
        {
            var change = Math.Max(-multipliers[j], -rest.Dot(open[j + 1]) / open[j + 1].Dot(open[j + 1]));
            multipliers[j] += change;
            rest = rest.AddScaled(change, open[j + 1]);
        }

        // Slopes may say little of a limit that is broken, as among labels or where the value is flat.
        double Even(int j) => Processes[0].Warp.Spread / Processes[j + 1].Warp.Spread;
        bool IsBroken(int j) => Level(j + 1, x, caution: -1) > Near * slopes[j + 1].Norm();
        return [.. Requirements.Select(j => Math.Clamp(multipliers[j], IsBroken(j) ? Urgency * Even(j) : 0, Most * Even(j)))];
    }
}

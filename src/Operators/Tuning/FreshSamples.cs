using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>What a confirmation has measured at each point, and what follows for its mean value and outputs.</summary>
/// <remarks>Each point's k-th evaluation has the same seed and instance, so any two points compare in pairs.</remarks>
internal sealed class FreshSamples
{
    // Failures on one instance that had less than this chance are the point's own doing.
    private const double Unlikely = 0.05;

    // Standard errors, by a model's rough figure for the noise, at which an excess is no chance.
    private const double BeyondNoise = 4;

    private readonly Dictionary<Vec, List<Evaluation>> samples = [];
    private readonly RestartingSearch search;
    private readonly IReadOnlyList<string> instances;
    private readonly IReadOnlyList<Requirement> requirements;
    private readonly string[] hardestFirst;
    private readonly double spread;

    /// <param name="search">The search that has ended.</param>
    /// <param name="instances">The instances, in a random order. There may be none.</param>
    /// <param name="requirements">The requirements. There may be none.</param>
    public FreshSamples(RestartingSearch search, IReadOnlyList<string> instances, IReadOnlyList<Requirement> requirements)
    {
        (this.search, this.instances, this.requirements) = (search, instances, requirements);
        var history = search.Log.History;
        var sizes = history.All.Where(history.Counts).ToLookup(one => one.Instance, one => Math.Abs(one.Value));
        double SizeOf(string name) => sizes[name].DefaultIfEmpty(double.PositiveInfinity).Average();
        hardestFirst = [.. instances.OrderByDescending(SizeOf)];
        spread = InstanceMean.Spread(instances.Select(SizeOf).Where(double.IsFinite));
    }

    /// <summary>The points that have given a value.</summary>
    public List<Vec> Working => [.. samples.Keys.Where(Works)];

    public int Total => samples.Values.Sum(sample => sample.Count);

    public int CountAt(Vec x) => At(x).Count;

    public bool Works(Vec x) => At(x).Exists(one => one.Failure is null);

    public IEnumerable<string> SolvedInstances(Vec x) => At(x).Where(one => one.Failure is null).Select(one => one.Instance!);

    /// <summary>The instances on which a point always fails, more often than chance explains.</summary>
    public IEnumerable<string> FailedInstances(Vec x)
    {
        var all = search.Log.History.All.Concat(samples.Values.SelectMany(sample => sample)).ToList();
        var (failures, byInstance) = (all.Count(one => one.Failure is not null), all.ToLookup(one => one.Instance));
        bool IsNoChance(IGrouping<string, Evaluation> tries)
        {
            var own = byInstance[tries.Key];
            var rateElsewhere = (failures - own.Count(one => one.Failure is not null) + 0.5) / (all.Count - own.Count() + 1);
            return instances.Count * Math.Pow(rateElsewhere, tries.Count()) < Unlikely;
        }

        return At(x).Where(one => one.Instance is not null).GroupBy(one => one.Instance!)
            .Where(tries => tries.All(one => one.Failure is not null) && IsNoChance(tries))
            .Select(tries => tries.Key);
    }

    public int WorkedAmongFirst(Vec x, int count) => At(x).Take(count).Count(one => one.Failure is null);

    public int Covered(Vec x) => instances.Count == 0 ? 0 : SolvedInstances(x).Distinct().Count();

    /// <summary>A point's next evaluations.</summary>
    public IEnumerable<Replicate> Next(Vec x, long count) => Enumerable.Range(CountAt(x), (int)count)
        .Select(k => new Replicate(x, k) { Instance = InstanceOf(k), KeepsSeed = true });

    public void Add(IEnumerable<Evaluation> evaluations)
    {
        foreach (var one in evaluations)
        {
            samples.TryAdd(one.X, []);
            samples[one.X].Add(one with { Value = search.Log.Believed(one.Value) });
        }
    }

    public SampleMean Value(Vec x) => Tied(At(x), one => one.Value)
        ?? MeanOf(At(x), one => one.Value, search.ScatterOf(0), search.Log.Tames, spread);

    public SampleMean[] Excesses(Vec x) =>
        [.. Enumerable.Range(0, requirements.Count).Select(j => Excess(At(x).FindAll(one => one.Failure is null), j))];

    /// <summary>Whether a point has been seen to break a limit.</summary>
    public bool Breaks(Vec x) => Works(x) && !Confirmed.AreMet(Excesses(x));

    /// <summary>By how much a point beats another.</summary>
    /// <remarks>
    /// Pairs cancel what a seed adds. But single pairs on instances cannot tell noise from the instances' own differences, so
    /// the other's noise is also taken from this point's repeats, in proportion to its value if that is larger.
    /// </remarks>
    public Improvement Gain(Vec x, Vec other)
    {
        var pairs = At(other).Zip(At(x), (theirs, ours) => theirs with { Value = theirs.Value - ours.Value });
        var paired = MeanOf([.. pairs], one => one.Value, prior: default);
        var (here, there) = (Value(x), Value(other));
        var ratio = Math.Max(1, Math.Abs(there.Mean / here.Mean));
        var error = here.StandardError * Math.Sqrt(1 + (ratio * ratio * here.Count / there.Count));
        var bothCover = instances.Count > 0 && Math.Min(Covered(other), Covered(x)) == instances.Count;
        return bothCover && error < paired.StandardError
            ? new(there.Mean - here.Mean, error)
            : new(paired.Mean, paired.StandardError);
    }

    /// <summary>Whether a point shows any sign of beating another.</summary>
    /// <remarks>Each pair's gain is taken as a share of its size, or one hard instance would hide what the rest show.</remarks>
    public bool TendsToWin(Vec x, Vec other)
    {
        static double Share(double theirs, double ours) =>
            theirs == ours ? 0 : (theirs - ours) / (Math.Abs(theirs) + Math.Abs(ours));
        var gains = new Replications(At(other).Zip(At(x), (theirs, ours) => Share(theirs.Value, ours.Value)));
        return gains.Mean > Confirmation.Signal * gains.StandardError() || Gain(x, other).IsSignificant;
    }

    private List<Evaluation> At(Vec x) => samples.GetValueOrDefault(x, []);

    // A later pass may be cut short, so those that make most of the error go first. To choose them by the fresh values, and not
    // the search's, would bias the mean.
    private string? InstanceOf(int k) =>
        instances.Count == 0 ? null : k < instances.Count ? instances[k] : hardestFirst[k % instances.Count];

    private SampleMean Excess(List<Evaluation> sample, int j)
    {
        // An output that rests on its limit, as a count of no errors does, is taken at its word.
        if (Tied(sample, one => one.Outputs[j]) is { } tied)
        {
            return tied.Mean == 0 ? new(0, 0, 0, tied.Count) : tied;
        }

        // Noise may grow with an output's own size, which its excess does not show.
        var output = MeanOf(sample, one => requirements[j].Output(one.Outputs[j]), search.ScatterOf(j + 1));
        var excess = requirements[j].Excess(output.Mean);
        return output with { Mean = excess, IsShownPositive = excess > 0 && IsClearlyBeyond(sample, j, excess) };
    }

    // A mean's error can be wide for reasons that do not excuse it.
    private bool IsClearlyBeyond(List<Evaluation> sample, int j, double mean)
    {
        // A few very large excesses say only that it may be larger still. Cutting them down cannot raise the mean.
        var excesses = sample.ConvertAll(one => one.Outputs[j]);
        var median = excesses.Median();
        var cut = new Replications(excesses.Select(excess => -Math.Min(excess, median)));
        var evenWhenCut = cut.Mean < 0 && new SampleMean(cut.Mean, cut.StandardError(), Noise: 0, cut.Count).IsShownAtMost(0);

        // One pass over all instances counts their differences as noise, but the search has seen how much noise there is.
        var onePass = instances.Count > 1 && sample.Count == instances.Count;
        var (variance, weight) = search.ScatterOf(j + 1);
        var beyondNoise = onePass && weight > 0 && mean > BeyondNoise * Math.Sqrt(variance / sample.Count);
        return sample.Count > 1 && (excesses.Min() > 0 || evenWhenCut || beyondNoise);
    }

    private SampleMean? Tied(List<Evaluation> sample, Func<Evaluation, double> read)
    {
        var values = sample.Where(one => one.Failure is null).Select(read).ToList();
        var agree = values.Count > 1 && values.Distinct().Count() == 1;
        return agree ? TiedValues.Of(values[0], values.Count, search.Log, read) : null;
    }

    private SampleMean MeanOf(
        List<Evaluation> sample, Func<Evaluation, double> read, (double, int) prior, bool tames = false, double unseen = 0)
    {
        var all = new Replications(sample.Select(read));
        var kept = tames ? all.Tamed(search.Counter.Latest.Common) : all;
        return search.Counter.Exact && kept.Count > 0 ? new(kept.Mean, 0, 0, kept.Count)
            : instances.Count > 1 ? InstanceMean.Of(sample.Select(one => (one.Instance, read(one))), instances.Count, unseen)
            : new(kept.Mean, kept.StandardError(prior), Math.Sqrt(kept.Variance(prior)), kept.Count);
    }
}

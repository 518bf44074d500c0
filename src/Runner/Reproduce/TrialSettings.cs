namespace Spsa.Rx.Runner;

/// <summary>The seed and size of a reproduction, and whether it runs the wrong methods of the controls.</summary>
internal sealed record TrialSettings(Seed Seed, bool Full, bool Control = false)
{
    /// <summary>How many of a thinned run's iterates span a factor of ten in steps.</summary>
    public const int PerDecade = 10;

    /// <summary>How many runs to make. A control may have fewer, never shorter ones, so it fails only for being wrong.</summary>
    public int Runs(int full, int reduced, int control) => (Full, Control) switch
    {
        (true, _) => full,
        (_, true) => control,
        _ => reduced,
    };

    /// <summary>This gain. In a control, it stops falling after 20 steps.</summary>
    public Gain Falling(Gain gain) => Control ? gain.Until(20, gain[20]) : gain;

    /// <summary>Independent runs on all cores, in order. Run k always gets the same seed, so settings compare fairly.</summary>
    public T[] Repeat<T>(int count, Func<Seed, T> run) => Each([.. Enumerable.Range(0, count)], k => run(Seed.For(k)));

    public static TResult[] Each<T, TResult>(T[] items, Func<T, TResult> run)
    {
        var results = new TResult[items.Length];
        var options = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.For(0, items.Length, options, i => results[i] = run(items[i]));
        return results;
    }

    /// <summary>A run's iterates at about ten steps in each decade, up to and including the last.</summary>
    public static Iterate[] Thin(IObservable<Iterate> run, long last)
    {
        var kept = Enumerable.Range(0, 20 * PerDecade).Select(k => (long)Math.Round(Math.Pow(10, (double)k / PerDecade)));
        var next = 1L;
        return run
            .TakeUntil(at => at.Step >= last)
            .Where(at => at.Step >= Math.Min(next, last))
            .Do(at => next = kept.First(step => step > at.Step))
            .ToArray()
            .Wait();
    }

    /// <summary>The steps of some iterates, for a chart.</summary>
    public static double[] StepsOf(Iterate[] run) => Array.ConvertAll(run, at => (double)at.Step);

    /// <summary>The root mean square over thinned runs of some error, against the step.</summary>
    public static Curve Rms(string name, Iterate[][] runs, Func<Vec, double> error)
    {
        double MeanSquare(int k) => runs.Average(run => Math.Pow(error(run[k].X), 2));
        return new(name, StepsOf(runs[0]), [.. runs[0].Select((_, k) => Math.Sqrt(MeanSquare(k)))]);
    }
}

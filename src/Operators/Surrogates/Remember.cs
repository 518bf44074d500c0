namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Keeps every point with its value. Points of one update and one group count as having shared a seed.</summary>
    public static IObservable<History> Remember(this IObservable<Measurement> measurements) =>
        Require.NotNull(measurements).Scan(History.Empty, (history, measured) => measured.Values.Index().Aggregate(
            history with { At = measured.At },
            (known, one) => known.Add(Evaluation.Of(measured.Probe[one.Index].X, one.Item) with { Seed = SeedOf(measured.Probe[one.Index]) })));

    /// <summary>The search's own history, after each measurement.</summary>
    /// <remarks>It has the points as they were rounded and projected, earlier measurements, and all from before a restart.</remarks>
    public static IObservable<History> Remember(this IObservable<Measurement> measurements, SearchContext search)
    {
        Require.NotNull(search);
        return Require.NotNull(measurements).Select(measured => search.History with { At = measured.At });
    }

    private static Seed SeedOf(Trial trial) => new Seed(trial.Step).For(trial.Group);
}

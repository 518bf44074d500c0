namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Keeps every point with its value. Points of one update and one group count as having shared a seed.</summary>
    public static IObservable<History> Remember(this IObservable<Measurement> measurements) =>
        Require.NotNull(measurements).Scan(History.Empty, (history, measured) => Enumerable.Range(0, measured.Values.Length)
            .Aggregate(history with { At = measured.At }, (known, k) => known.Add(EvaluationOf(measured, k))));

    /// <summary>The search's own history, after each measurement.</summary>
    /// <remarks>
    /// It has the points as they were rounded and projected, earlier measurements, and all from before a restart.
    /// </remarks>
    public static IObservable<History> Remember(this IObservable<Measurement> measurements, SearchContext search)
    {
        Require.NotNull(search);
        return Require.NotNull(measurements).Select(measured => search.History with { At = measured.At });
    }

    private static Evaluation EvaluationOf(Measurement measured, int index)
    {
        var trial = measured.Probe[index];
        return Evaluation.Of(trial.X, measured.Values[index]) with { Seed = new Seed(trial.Step).For(trial.Group) };
    }
}

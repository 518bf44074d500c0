namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Has each probe measured by whatever serves the search: an objective, its jobs, a journal, or ask and tell.</summary>
    public static IObservable<Measurement> Measure(this IObservable<Probe> probes, SearchContext search) => Require.NotNull(search).Measure(Require.NotNull(probes));

    /// <summary>Tames outliers unless the search's options say not to, and counts them in its answer.</summary>
    public static IObservable<Measurement> TameOutliers(this IObservable<Measurement> measurements, SearchContext search) => !Require.NotNull(search).TameOutliers
        ? measurements
        : measurements.Publish(raw => raw.Zip(raw.TameOutliers(), (before, after) =>
        {
            var changed = before.Values.Where((value, k) => double.IsFinite(value) && value != after.Values[k]);
            search.Counter.Tamed += search.Counter.Exact ? 0 : changed.Count();
            return after;
        }));

    /// <summary>Shows each model to the search, which learns from them how noisy the objective is and which parameters matter.</summary>
    public static IObservable<LocalModel> ReportTo(this IObservable<LocalModel> models, SearchContext search) =>
        models.Do(Require.NotNull(search).Report);

    /// <summary>
    /// Shows each surrogate to the search, which learns from them the noise, and the value at its answer so far.
    /// </summary>
    public static IObservable<Surrogate> ReportTo(this IObservable<Surrogate> surrogates, SearchContext search) =>
        surrogates.Do(Require.NotNull(search).Report);
}

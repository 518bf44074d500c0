namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Has each probe measured by what serves the search: an objective, its jobs, a journal, or ask and tell.</summary>
    public static IObservable<Measurement> Measure(this IObservable<Probe> probes, SearchContext search) =>
        Require.NotNull(search).Measure(Require.NotNull(probes));

    /// <summary>Tames outliers unless the search's options say not to, and counts them in its answer.</summary>
    public static IObservable<Measurement> TameOutliers(this IObservable<Measurement> measurements, SearchContext search)
    {
        Measurement Count(Measurement raw, Measurement tamed)
        {
            var changed = raw.Values.Where((value, k) => double.IsFinite(value) && value != tamed.Values[k]);
            search.CountTamed(search.Counter.Exact ? 0 : changed.Count());
            return tamed;
        }

        return Require.NotNull(search).TameOutliers
            ? measurements.Publish(raw => raw.Zip(raw.TameOutliers(), Count))
            : measurements;
    }

    /// <summary>Shows each model to the search, which learns from them the noise, and which parameters matter.</summary>
    public static IObservable<LocalModel> ReportTo(this IObservable<LocalModel> models, SearchContext search) =>
        models.Do(Require.NotNull(search).Report);

    /// <summary>
    /// Shows each surrogate to the search, which learns from them the noise, and the value at its answer so far.
    /// </summary>
    public static IObservable<Surrogate> ReportTo(this IObservable<Surrogate> surrogates, SearchContext search) =>
        surrogates.Do(Require.NotNull(search).Report);
}

namespace Spsa.Rx;

/// <summary>What one round's values say, with failures left out. Along each direction they split into an odd and an even part.</summary>
internal sealed class Reading
{
    // Its square is still finite.
    private const double Largest = 1e150;

    public Reading(Belief belief, Vec measured)
    {
        // A penalty such as 1e30 would swamp every slope and curvature, so it counts as the failure that it stands for.
        var ceiling = belief.Foothold is { } known && !belief.OnAxes && belief.Rise > 1e-12 * Math.Abs(known.Value) && known.Value != 0
            ? known.Value + (1e6 * (belief.Rise + Math.Abs(belief.Promise) + Math.Abs(known.Value)))
            : double.MaxValue;
        var values = Values = measured.Map(y => Math.Abs(y) <= Largest && y <= ceiling ? y : double.NaN);
        var (pairs, repeated, expectedRise) = (belief.Pairs, belief.Repeats, belief.RiseNow);
        Check = belief.Checks ? values[^1] : double.NaN;
        var (first, second) = (values[2 * pairs], repeated ? values[(2 * pairs) + 1] : double.NaN);
        var middles = Enumerable.Range(0, pairs).Select(j => (values[2 * j] / 2) + (values[(2 * j) + 1] / 2)).ToArray();
        var whole = Array.FindAll(middles, double.IsFinite);
        Complete = whole.Length == pairs;
        Scatter = (first - second) * (first - second) / 2;
        CentreFailed = !double.IsFinite(first) && !double.IsFinite(second);
        Centre = !CentreFailed ? new[] { first, second }.Where(double.IsFinite).Average()
            : 2 * whole.Length > pairs ? whole.Average() - expectedRise
            : double.NaN;
        Even = Array.ConvertAll(middles, middle => middle - Centre);
        Rise = Even.Where(double.IsFinite).DefaultIfEmpty(expectedRise).Average(Math.Abs);

        // With one side missing, the other gives the slope once the usual rise is taken off.
        Odd = Enumerable.Range(0, pairs).Select(j => (values[2 * j], values[(2 * j) + 1]) switch
        {
            (double.NaN, double.NaN) => 0,
            (var ahead, double.NaN) => ahead - Centre - Rise,
            (double.NaN, var behind) => Centre + Rise - behind,
            var (ahead, behind) => (ahead / 2) - (behind / 2),
        }).ToArray();
        FailedShare = values[..(2 * pairs)].Count(double.IsNaN) / (2.0 * pairs);
    }

    /// <summary>The pairs, the centre, then the extra points. Every failure is NaN.</summary>
    public Vec Values { get; }

    /// <summary>The value at the answer, or NaN.</summary>
    public double Check { get; }

    /// <summary>The value at the centre, or NaN if the round says nothing of it.</summary>
    public double Centre { get; }

    public bool CentreFailed { get; }

    /// <summary>Whether every pair has both its values.</summary>
    public bool Complete { get; }

    public double FailedShare { get; }

    /// <summary>An estimate of the noise's variance from the two centres, or NaN.</summary>
    public double Scatter { get; }

    /// <summary>(y₊ − y₋)/2: the slope times the radius.</summary>
    public double[] Odd { get; }

    /// <summary>(y₊ + y₋)/2 − y₀: half the curvature times the radius squared. NaN where a side failed.</summary>
    public double[] Even { get; }

    /// <summary>The mean size of the even parts.</summary>
    public double Rise { get; }
}

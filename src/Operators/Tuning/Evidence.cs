using MathNet.Numerics.Distributions;

namespace Spsa.Rx;

/// <summary>Whether moving the parameters changes the value more than measuring again does: an F-test pooled over all rounds.</summary>
internal readonly record struct Evidence(double Moved, int Rounds, double Repeated, int Repeats)
{
    public bool OfSignal => Moved > 0 && (Repeated == 0 || (Moved / Rounds / (Repeated / Repeats) is > 1.5 and var ratio
        && FisherSnedecor.CDF(Math.Min(Rounds, 1000), Math.Min(Repeats, 1000), Math.Min(ratio, 1e12)) > 0.99));

    public Evidence With(Reading reading)
    {
        var centre = reading.Values[2 * reading.Odd.Length];
        var moves = reading.Values[..(2 * reading.Odd.Length)].Select(y => (y - centre) * (y - centre) / 2).Where(double.IsFinite).ToList();
        var next = moves.Count == 0 ? this : this with { Moved = Moved + moves.Average(), Rounds = Rounds + 1 };
        return double.IsFinite(reading.Scatter) ? next with { Repeated = Repeated + reading.Scatter, Repeats = Repeats + 1 } : next;
    }
}

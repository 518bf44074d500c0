namespace Spsa.Rx;

/// <summary>How often the pairs' points fail, and how often the incumbent does, which has worked before.</summary>
/// <param name="OfPairs">A mean over the last hundred or so points.</param>
/// <param name="AtRandom">A mean over all the incumbent's repeats.</param>
/// <param name="Repeats">How many those are.</param>
internal readonly record struct FailureRates(double OfPairs, double AtRandom, int Repeats)
{
    private const double Memory = 100;
    private const double LeastExcess = 0.05;
    private const double RoomForChance = 3;

    /// <summary>Whether the pairs fail clearly more often than chance explains, and so reach too far.</summary>
    public bool ShowOverreach => OfPairs > LeastExcess + (RoomForChance * AtRandom);

    public FailureRates After(LocalModel model)
    {
        var failedShare = model.PairValues.Average(value => double.IsFinite(value) ? 0 : 1);
        var weight = Math.Min(1, model.PairValues.Length / Memory);
        var ofPairs = OfPairs + ((failedShare - OfPairs) * weight);
        if (model.Design.Plan.Incumbent is null)
        {
            return this with { OfPairs = ofPairs };
        }

        var failed = model.IncumbentFailed ? 1 : 0;
        return new(ofPairs, AtRandom + ((failed - AtRandom) / (Repeats + 1)), Repeats + 1);
    }
}

namespace Spsa.Rx;

/// <summary>
/// Richardson's test of the radius: on a parabola, half the radius gives half the odd part and a quarter of the rise.
/// </summary>
/// <param name="RiseSum">The sum of the rises' errors, each in its standard deviation.</param>
/// <param name="OddSquareSum">The sum of the squares of the odd parts' errors, whose signs follow the direction.</param>
/// <param name="Count">The number of tests.</param>
internal readonly record struct BiasTest(double RiseSum, double OddSquareSum, int Count)
{
    // The standard errors at which a bias is believed, and the most that one test can add.
    private const double Significance = 3;
    private const double MostError = 4;

    // The variances of the errors, in that of a value. The rises' error is (y₊ + y₋)/2 − 2(h₊ + h₋) + 3y₀.
    private const double RiseVariance = 0.5 + 8 + 9;
    private const double OddVariance = 0.5 + 2;

    // The squares have a long tail, and rest on a noise level that is itself a guess, so they get more room.
    private const double RoomForEach = 1.5;
    private const double RoomForAll = 4;

    public bool ShowsBias
    {
        get
        {
            var riseLimit = Significance * Math.Sqrt(Count);
            var oddLimit = (RoomForEach * Count) + (Significance * Math.Sqrt(2 * Count)) + RoomForAll;
            return Math.Abs(RiseSum) > riseLimit || OddSquareSum > oddLimit;
        }
    }

    /// <summary>After a probe, or null if it made no test.</summary>
    public BiasTest? After(LocalModel model)
    {
        var wide = model.PairAlong(0);
        var narrow = model.PairOf(ModelCheckPair.Half);
        var noise = model.Errors.Within(model.Design.Plan.Radius);
        var riseError = (wide.Rise - (4 * narrow.Rise)) / (noise * Math.Sqrt(RiseVariance));
        var oddError = (wide.Odd - (2 * narrow.Odd)) / (noise * Math.Sqrt(OddVariance));
        if (!double.IsFinite(riseError + oddError))
        {
            return null;
        }

        var rise = Math.Clamp(riseError, -MostError, MostError);
        var odd = Math.Clamp(oddError, -MostError, MostError);
        return new(RiseSum + rise, OddSquareSum + (odd * odd), Count + 1);
    }
}

namespace Spsa.Rx;

/// <summary>A mean in which each older value counts β times less: w ← βw + 1, and then m ← m + (value − m)/w.</summary>
/// <remarks>Dividing by w is Adam's correction of bias. With β = 1, all values count alike.</remarks>
/// <param name="Decay">β.</param>
/// <param name="Weight">w.</param>
/// <param name="Value">m.</param>
internal readonly record struct RunningMean(double Decay, double Weight = 0, Vec Value = default)
{
    public RunningMean After(Vec value)
    {
        var weight = (Decay * Weight) + 1;
        var mean = weight == 1 ? value : Value.AddScaled(1 / weight, value - Value);
        return this with { Weight = weight, Value = mean };
    }
}

namespace Spsa.Rx;

/// <summary>What a measuring stage tells an automatic gain: each h for which the step −g/h is safe. 0 is not known.</summary>
/// <param name="Values">One number for all coordinates, or one for each.</param>
/// <param name="ByCoordinate">Which of those. One for each also keeps the step to where the objective has been measured.</param>
internal sealed record Curvature(Vec Values, bool ByCoordinate)
{
    public static Curvature Overall(double trace) => new([trace], ByCoordinate: false);

    public Curvature Of(Block block) => ByCoordinate ? this with { Values = block.Of(Values) } : this;

    public Curvature Over(double divisor) => this with { Values = Values / divisor };
}

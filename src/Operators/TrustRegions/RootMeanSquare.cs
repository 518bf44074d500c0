namespace Spsa.Rx;

/// <summary>Lengths for each coordinate, so that they compare with a radius in any dimension.</summary>
internal static class RootMeanSquare
{
    /// <summary>|v|/√d.</summary>
    public static double Of(Vec v) => v.Norm() / Math.Sqrt(v.Length);
}

namespace Spsa.Rx;

/// <summary>
/// The odd and the even part of the objective along a pair of points x ± v. Each is NaN where a value is missing.
/// </summary>
/// <param name="Odd">(f(x + v) − f(x − v))/2, which is gᵀv on a quadratic.</param>
/// <param name="Rise">(f(x + v) + f(x − v))/2 − f(x), which is vᵀHv/2.</param>
internal readonly record struct Pair(double Odd, double Rise)
{
    public static Pair Missing { get; } = new(double.NaN, double.NaN);

    public static Pair Of(double plus, double minus, double centre) => new((plus - minus) / 2, ((plus + minus) / 2) - centre);
}

using System.Runtime.CompilerServices;

namespace Spsa.Rx;

/// <summary>Argument checks, made when a pipeline is built. Each returns the value that it passed.</summary>
internal static class Require
{
    public static T NotNull<T>(T value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : class => value ?? throw new ArgumentNullException(name);

    public static double Probability(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(value is >= 0 and <= 1, value, "a probability, from 0 to 1", name);

    public static double Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(value > 0 && double.IsFinite(value), value, "a finite number above 0", name);

    public static double NotNegative(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(value >= 0 && double.IsFinite(value), value, "a finite number, 0 or more", name);

    public static double Factor(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(value >= 1 && double.IsFinite(value), value, "a finite number, 1 or more", name);

    public static long AtLeast(long value, long least, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= least ? value : That(false, value, $"at least {least}", name);

    public static T That<T>(bool holds, T value, string wanted, [CallerArgumentExpression(nameof(value))] string name = "") =>
        holds ? value : throw new ArgumentOutOfRangeException(name, value, $"{name} must be {wanted}.");
}

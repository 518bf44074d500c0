namespace Spsa.Rx;

internal static class Knob
{
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, double> All = new();

    public static double Of(string name, double usual) => All.GetOrAdd(name, static (name, usual) =>
        Environment.GetEnvironmentVariable("K_" + name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : usual, usual);
}

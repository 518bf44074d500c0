namespace Spsa.Rx;

internal static class K
{
    private static readonly Dictionary<string, double> All = (Environment.GetEnvironmentVariable("K") ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(p => p.Split('=')).ToDictionary(p => p[0], p => double.Parse(p[1], System.Globalization.CultureInfo.InvariantCulture));

    public static double G(string name, double value) => All.TryGetValue(name, out var v) ? v : value;
}

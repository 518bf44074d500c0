using System.Text.Json.Nodes;
using static Spsa.Rx.JournalNumbers;

namespace Spsa.Rx;

/// <summary>The effects in a stored answer. Version 2 has only <c>mattered</c>.</summary>
internal static class StoredEffects
{
    /// <summary>For each parameter, 1 if it has this verdict.</summary>
    public static JsonArray Marks(IEnumerable<ParameterEffect> effects, EffectVerdict verdict) =>
        Of([.. effects.Select(effect => effect.Verdict == verdict ? 1.0 : 0)]);

    public static JsonArray? Curves(IReadOnlyList<ParameterEffect> effects) =>
        effects.Any(effect => effect.At.Length > 0) ? new([.. effects.Select(Curve)]) : null;

    public static IReadOnlyList<ParameterEffect> From(JsonNode answer, int dimension)
    {
        var clear = Point(answer["mattered"], dimension);
        var negligible = answer["no_effect"] is { } marks ? Point(marks, dimension) : Vec.Repeat(0, dimension);
        var curves = answer["curves"]?.AsArray();
        EffectVerdict Verdict(int i) => (clear[i], negligible[i]) switch
        {
            ( > 0, _) => EffectVerdict.Clear,
            (_, > 0) => EffectVerdict.Negligible,
            _ => EffectVerdict.Unknown,
        };
        return [.. Enumerable.Range(0, dimension).Select(i => Effect(Verdict(i), curves?[i]))];
    }

    private static JsonObject? Curve(ParameterEffect effect) => effect.At.Length == 0
        ? null
        : new() { ["at"] = Of(effect.At), ["change"] = Of(effect.Change), ["standard_error"] = Of(effect.StandardError) };

    private static ParameterEffect Effect(EffectVerdict verdict, JsonNode? curve)
    {
        if (curve is null)
        {
            return new(verdict);
        }

        var length = Need(curve["at"]).AsArray().Count;
        Vec Part(string key) => Point(curve[key], length, OrNaN);
        return new(verdict) { At = Part("at"), Change = Part("change"), StandardError = Part("standard_error") };
    }
}

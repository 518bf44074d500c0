namespace Spsa.Rx.Runner;

/// <summary>The charts of how each parameter changes the value.</summary>
internal static class EffectChart
{
    public const int MostShown = 12;

    /// <summary>Those of the largest effects, the largest first.</summary>
    public static List<Chart> Of(IReadOnlyList<Parameter> parameters, Answer answer) =>
    [
        .. answer.Effects.Index()
            .Where(one => one.Item.At.Length > 1)
            .OrderByDescending(one => one.Item.Verdict == EffectVerdict.Clear)
            .ThenByDescending(one => one.Item.Change.Max(change => double.IsFinite(change) ? Math.Abs(change) : 0))
            .Take(MostShown)
            .Select(one => Of(parameters[one.Index], one.Item, answer.X[one.Index])),
    ];

    private static Chart Of(Parameter parameter, ParameterEffect effect, double answer)
    {
        var band = (effect.Change - (2 * effect.StandardError), effect.Change + (2 * effect.StandardError));
        var axis = new Scale(parameter.Name, parameter.IsLogScaled) { Labels = parameter.IsChoice() ? parameter.Choices : null };
        Curve[] curves =
        [
            new("effect", effect.At, effect.Change, parameter.IsChoice() ? Stroke.Bars : Stroke.Line) { Band = band },
            new("answer", [answer], [0], Stroke.Points),
        ];
        var caption = effect.Verdict switch
        {
            EffectVerdict.Clear => "It mattered.",
            EffectVerdict.Negligible => "It had no effect where it was tried, or far less than the others.",
            _ => "There were too few evaluations to tell whether it matters.",
        };
        return new(parameter.Name, caption, axis, new("change in the value"), curves);
    }
}

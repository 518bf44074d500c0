namespace Spsa.Rx.Runner;

/// <summary>A parameter's value as people and programs write it: a number, or a choice's label.</summary>
internal static class ParameterText
{
    private static readonly Parameter Bool = Parameter.Bool("");

    public static bool IsChoice(this Parameter parameter) => parameter.Type == ParameterType.Choice;

    public static bool IsBool(this Parameter parameter) => parameter.Choices.SequenceEqual(Bool.Choices);

    /// <summary>A label, an integer with no point or exponent, or a number with every digit.</summary>
    public static string Text(this Parameter parameter, double x) => (parameter.IsWhole && double.IsInteger(x)) switch
    {
        true when x >= 0 && x < parameter.Choices.Count => parameter.Choices[(int)x],
        true => (x + 0.0).ToString("F0", CultureInfo.InvariantCulture),
        false => Numbers.Exact(x),
    };

    /// <summary>The place of a label.</summary>
    /// <remarks>A spreadsheet may have saved true as TRUE, and 0.10 as 0.1, so those count if only one fits.</remarks>
    public static int? PlaceOf(this Parameter parameter, string text)
    {
        var number = NumberIn(text);
        Func<string, bool>[] likenesses =
        [
            label => label == text,
            label => Csv.Text(label) == text,
            label => ChoiceLabels.Alone(label) == text,
            label => Csv.Text(label).Trim() == text,
            label => label.Equals(text, StringComparison.OrdinalIgnoreCase),
            label => number is not null && NumberIn(label) == number,
        ];
        var fitting = likenesses.Select(fits => parameter.Choices.Index().Where(label => fits(label.Item)).ToList());
        if (fitting.FirstOrDefault(labels => labels.Count > 0) is [var only])
        {
            return only.Index;
        }

        return parameter.IsBool() && text is "0" or "1" ? (int?)number : null;
    }

    /// <summary>The end of a sentence that says why a text is not a label.</summary>
    public static string NoLabel(this Parameter parameter, string text) =>
        $"which is not one of its choices. {Spelling.Suggest(text, parameter.Choices)}";

    /// <summary>Gives null and a value at which it was measured, or else the end of a sentence that says what is wrong.</summary>
    public static string? TryRead(this Parameter parameter, string text, NumberStyle numbers, out double x)
    {
        if (parameter.IsChoice())
        {
            x = parameter.PlaceOf(text) ?? double.NaN;
            return double.IsNaN(x) ? parameter.NoLabel(text) : null;
        }

        return numbers.TryParse(text, out x) ?? x switch
        {
            < -1e150 or > 1e150 => "which is too large. Give a finite number, of size 1e150 at most.",
            <= 0 when parameter.IsLogScaled => "but it is log-scaled. Give a number above 0.",
            _ => null,
        };
    }

    public static double? NumberIn(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;
}

using System.Text.Json.Serialization;
using LanguageExt;

namespace Spsa.Rx;

/// <summary>What values a parameter takes.</summary>
public enum ParameterType
{
    /// <summary>Any real number.</summary>
    Real,

    /// <summary>A whole number.</summary>
    Whole,

    /// <summary>A positive number that matters by its ratio, such as a learning rate or a capacitance.</summary>
    Log,

    /// <summary>A positive whole number that matters by its ratio, such as a buffer's size.</summary>
    LogWhole,

    /// <summary>One of <see cref="Parameter.Choices"/>, which have no order. A point holds its place, from 0.</summary>
    Choice,
}

/// <summary>What is known of one coordinate of the start.</summary>
/// <param name="Name">Its name in messages and in the journal.</param>
public sealed record Parameter(string Name)
{
    private const int MostChoices = 1000;

    private readonly Arr<string> choices = Arr<string>.Empty;

    /// <summary>No point below this is ever evaluated.</summary>
    public double Min { get; init; } = double.NegativeInfinity;

    /// <summary>No point above this is ever evaluated. If it equals <see cref="Min"/>, the parameter is fixed.</summary>
    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>What values it takes.</summary>
    public ParameterType Type { get; init; }

    /// <summary>A change that would be noticeable. By default it comes from the start's size and the bounds.</summary>
    public double? Scale { get; init; }

    /// <summary>If given, only multiples of this are evaluated, such as 0.5 °C.</summary>
    public double? MultipleOf { get; init; }

    /// <summary>The labels of a parameter that <see cref="Choice"/> made. Any other has none.</summary>
    [JsonInclude]
    public IReadOnlyList<string> Choices { get => choices; private init => choices = new(value); }

    /// <summary>Whether its values are whole numbers, as a choice's places are too.</summary>
    public bool IsWhole => Type is ParameterType.Whole or ParameterType.LogWhole or ParameterType.Choice;

    /// <summary>Whether it matters by its ratio.</summary>
    public bool IsLogScaled => Type is ParameterType.Log or ParameterType.LogWhole;

    /// <summary>The distance between neighbouring values, or 0 if it takes any.</summary>
    internal double Spacing => MultipleOf ?? (IsWhole ? 1 : 0);

    /// <summary>One of some labels, with no order. A point holds its place among them, from 0.</summary>
    public static Parameter Choice(string name, params IReadOnlyList<string> labels) => new(name)
    {
        Type = ParameterType.Choice,
        Choices = Require.NotNull(labels),
        Min = 0,
        Max = Math.Max(0, labels.Count - 1),
    };

    /// <summary>A choice of <c>false</c>, which is 0, and <c>true</c>, which is 1.</summary>
    public static Parameter Bool(string name) => Choice(name, "false", "true");

    /// <summary>The value nearest to <paramref name="x"/> that it can take.</summary>
    public double Nearest(double x)
    {
        if (Spacing == 0)
        {
            return Math.Clamp(x, Min, Max);
        }

        // A bound such as 0.3 is a multiple of 0.1, although their quotient is not quite whole.
        var lowest = Math.Max(Math.Ceiling((Min / Spacing) - 1e-9), IsLogScaled ? 1 : double.NegativeInfinity);
        var highest = Math.Floor((Max / Spacing) + 1e-9);
        var rounded = Math.Floor((x / Spacing) + 0.5);
        var count = Math.Min(Math.Max(rounded, lowest), highest);
        return Math.Clamp(Multiple(count), Min, Max);
    }

    /// <summary>This parameter, or everything that is wrong with it and its start.</summary>
    public Validation<string, Parameter> Validate(double start) => Checks.All(this, Complaints(start));

    internal IEnumerable<string?> Complaints(double start)
    {
        static bool Whole(double value) => double.IsInfinity(value) || (double.IsInteger(value) && Math.Abs(value) <= 1L << 53);
        string? Unless(bool fine, FormattableString fault) => fine ? null : $"'{Name}' {FormattableString.Invariant(fault)}";
        var outside = Min <= Max && (start < Min || start > Max);
        var positive = start > 0 && Min is >= 0 or double.NegativeInfinity;
        var spaced = MultipleOf is null or (> 0 and <= 1e150);
        var hasGrid = MultipleOf is not null && spaced && !outside && Min <= Max;
        var onGrid = !hasGrid || Math.Abs(Nearest(start) - start) <= 1e-9 * Spacing;
        var allWhole = Whole(start) && Whole(Min) && Whole(Max);
        var wholeSteps = !spaced || Whole(Spacing);
        var fewEnough = Choices.Count is > 0 and <= MostChoices;
        var amongChoices = Choices.Count == 0 || (Min >= 0 && Max < Choices.Count);
        var choice = Type == ParameterType.Choice;
        return
        [
            Unless(Math.Abs(start) <= 1e150, $"starts at {start}. Give it a finite start, of size 1e150 at most."),
            Unless(Min <= Max, $"has min {Min} and max {Max}. Make min the smaller."),
            Unless(!outside, $"starts at {start}, outside its bounds {Min} to {Max}. Move the start or the bounds."),
            Unless(Scale is null or (> 0 and <= 1e150), $"has scale {Scale}. Give a number above 0, or none."),
            Unless(!IsLogScaled || positive, $"is log-scaled, so its start must be above 0 and its min not below."),
            Unless(!IsWhole || allWhole, $"is an integer, so its start and bounds must be whole numbers."),
            Unless(spaced, $"is a multiple of {MultipleOf}. Give a number above 0, or none."),
            Unless(!IsWhole || wholeSteps, $"is an integer, so it cannot be a multiple of {MultipleOf}. Make that whole."),
            Unless(onGrid, $"starts at {start}, which is no multiple of {MultipleOf}. Start at one that is."),
            Unless(!choice || fewEnough, $"has {Choices.Count} choices. Give from 1 to {MostChoices}."),
            Unless(!choice || amongChoices, $"has bounds beyond its choices. Leave them out."),
            Unless(!choice || (Scale ?? MultipleOf) is null, $"is a choice, which has no scale and no multiple. Leave them out."),
            Unless(choice || Choices.Count == 0, $"has choices, but another type. Leave the type as it is."),
            Unless(!Choices.Any(string.IsNullOrWhiteSpace), $"has a blank choice. Give each a label."),
            Unless(Choices.Distinct().Count() == Choices.Count, $"has a choice twice. Give each label once."),
        ];
    }

    // In decimals, three tenths are 0.3 and not 0.30000000000000004.
    private double Multiple(double count) => !IsWhole && Spacing is > 1e-12 and < 1e12 && Math.Abs(count) < 1e15
        ? (double)((decimal)Spacing * (decimal)count)
        : Spacing * count;
}

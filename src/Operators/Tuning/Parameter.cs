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
}

/// <summary>What is known of one coordinate of the start.</summary>
/// <param name="Name">Its name in messages and in the journal.</param>
public sealed record Parameter(string Name)
{
    /// <summary>No point below this is ever evaluated.</summary>
    public double Min { get; init; } = double.NegativeInfinity;

    /// <summary>No point above this is ever evaluated. If it equals <see cref="Min"/>, the parameter is fixed.</summary>
    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>What values it takes.</summary>
    public ParameterType Type { get; init; }

    /// <summary>A change from the start that would be noticeable. By default it comes from the start's size and the bounds.</summary>
    public double? Scale { get; init; }

    /// <summary>This parameter, or everything that is wrong with it and its start.</summary>
    public LanguageExt.Validation<string, Parameter> Validate(double start) => Checks.All(this, Complaints(start));

    internal IEnumerable<string?> Complaints(double start)
    {
        static bool IsWhole(double value) => double.IsInfinity(value) || (double.IsInteger(value) && Math.Abs(value) <= 1L << 53);
        static string? Unless(bool fine, FormattableString complaint) => fine ? null : FormattableString.Invariant(complaint);
        return
        [
            Unless(Math.Abs(start) <= 1e150, $"'{Name}' starts at {start}. Give it a finite start, of size 1e150 at most."),
            Unless(Min <= Max, $"'{Name}' has min {Min} and max {Max}. Make min the smaller."),
            Unless(!(Min <= Max && (start < Min || start > Max)), $"'{Name}' starts at {start}, outside its bounds {Min} to {Max}. Move the start or the bounds."),
            Unless(Scale is null or (> 0 and <= 1e150), $"'{Name}' has scale {Scale}. Give a number above 0, or none."),
            Unless(Type != ParameterType.Log || (start > 0 && Min is >= 0 or double.NegativeInfinity), $"'{Name}' is log-scaled, so its start must be above 0 and its min not below."),
            Unless(Type != ParameterType.Whole || (IsWhole(start) && IsWhole(Min) && IsWhole(Max)), $"'{Name}' is an integer, so its start and bounds must be whole numbers."),
        ];
    }
}

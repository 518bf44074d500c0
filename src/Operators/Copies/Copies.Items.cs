namespace Spsa.Rx;

/// <summary>C#'s <c>with</c> for F#, which cannot copy a C# record: <c>model.With(radius = 0.1)</c>.</summary>
/// <remarks>An argument that is left out, or null, keeps its property as it is.</remarks>
public static partial class Copies
{
    /// <summary>A copy with the given properties changed.</summary>
    public static Iterate With(this Iterate at, Vec? x = null) =>
        at with { X = x ?? at.X };

    /// <summary>A copy with the given properties changed.</summary>
    public static Measurement With(this Measurement measured, Vec? values = null) =>
        measured with { Values = values ?? measured.Values };

    /// <summary>A copy with the given properties changed.</summary>
    public static Gradient With(this Gradient gradient, Vec? value = null) =>
        gradient with { Value = value ?? gradient.Value };

    /// <summary>A copy with the given properties changed.</summary>
    public static LocalModel With(
        this LocalModel model,
        Vec? next = null,
        double? radius = null,
        Vec? gradient = null,
        Metric? metric = null,
        double? curvature = null,
        double? stiffness = null,
        double? noise = null,
        double? slopeNoise = null,
        bool? atWall = null,
        bool? isAveraging = null)
    {
        // Only what is given is set, since setting an estimate drops what refines it.
        var copy = Require.NotNull(model);
        copy = next is null ? copy : copy with { Next = next.Value };
        copy = radius is null ? copy : copy with { Radius = radius.Value };
        copy = gradient is null ? copy : copy with { Gradient = gradient.Value };
        copy = metric is null ? copy : copy with { Metric = metric };
        copy = curvature is null ? copy : copy with { Curvature = curvature.Value };
        copy = stiffness is null ? copy : copy with { Stiffness = stiffness.Value };
        copy = noise is null ? copy : copy with { Noise = noise.Value };
        copy = slopeNoise is null ? copy : copy with { SlopeNoise = slopeNoise.Value };
        copy = atWall is null ? copy : copy with { AtWall = atWall.Value };
        copy = isAveraging is null ? copy : copy with { IsAveraging = isAveraging.Value };
        return copy;
    }

    /// <summary>A copy with the given properties changed.</summary>
    public static Surrogate With(this Surrogate model, Vec? next = null) =>
        Require.NotNull(model) with { Next = next ?? model.Next };

    /// <summary>A copy with the given properties changed.</summary>
    public static OnlineModel With(
        this OnlineModel model,
        Vec? next = null,
        Vec? radius = null,
        double? slope = null,
        double? rise = null,
        double? noise = null) =>
        Require.NotNull(model) with
        {
            Next = next ?? model.Next,
            Radius = radius ?? model.Radius,
            Slope = slope ?? model.Slope,
            Rise = rise ?? model.Rise,
            Noise = noise ?? model.Noise,
        };
}

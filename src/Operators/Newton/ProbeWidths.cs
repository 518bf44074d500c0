using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>The width over which the objective is a parabola along each variable, by <see cref="WidthSearch"/>.</summary>
/// <param name="Parabolas">One for each variable.</param>
/// <param name="SearchedAt">Each variable's value at its last search.</param>
/// <param name="Start">The first iterate.</param>
/// <param name="Noise">The standard deviation of a value, or 0 if there is only rounding.</param>
internal sealed record ProbeWidths(ImmutableArray<Parabola> Parabolas, Vec SearchedAt, Vec Start, double Noise)
{
    // The first guess of a width is this share of the variable, or this much if it is 0.
    private const double FirstShare = 0.3;

    // A width stays between these multiples of the variable. From a start of 0, which has no size, it may reach this far.
    private const double Narrowest = 1e-9;
    private const double Widest = 1e4;
    private const double WidestFromZero = 1e15;

    private const int NoisePoints = 13;
    private const int CentreRepeats = 4;

    // A pair need stand no further out of the noise than this, and a narrower one has less bias.
    private const double AmpleSignal = 1e8;

    // A misfit below this share of the signal is rounding. Such a parabola is trusted for so many widths.
    private const double ExactMisfit = 1e-9;
    private const double ExactReach = 16;

    public Vec Widths => [.. Parabolas.Select(parabola => parabola.Width)];

    /// <summary>Whether the objective is a parabola along every variable, to within rounding.</summary>
    public bool AreExact => Parabolas.All(parabola => parabola.Misfit <= ExactMisfit * parabola.Signal);

    /// <summary>How far a step may go along each variable, while none has shown that the curvature changes.</summary>
    public Vec Reach => (AreExact && Parabolas.All(one => one.HoldsVertex || !one.IsVisible) ? ExactReach : 1) * Widths;

    public static ProbeWidths Guessed(Vec start)
    {
        var guesses = start.Select(x => new Parabola { Width = x == 0 ? FirstShare : FirstShare * Math.Abs(x) });
        return new([.. guesses], start, start, 0);
    }

    /// <summary>The radius of each variable's pair, times a factor, as a step that the variable can take exactly.</summary>
    public Vec RadiiAt(Vec x, double factor) => Vec.Generate(x.Length, i =>
    {
        var radius = Math.Max(factor * RadiusOf(Parabolas[i]), Narrowest * Math.Abs(x[i]));
        return x[i] + radius - x[i];
    });

    /// <summary>Whether a variable has left the parabola that was found for it.</summary>
    public bool HasLeft(int axis, Vec x) => Math.Abs(x[axis] - SearchedAt[axis]) > Parabolas[axis].Width / 2;

    /// <summary>After a search along each variable that is due. Null if the objective fails at every width.</summary>
    public ProbeWidths? Searched(Vec x, Func<Vec, double> objective, Func<int, bool> isDue)
    {
        int[] due = [.. Enumerable.Range(0, x.Length).Where(isDue)];
        if (due.Length == 0)
        {
            return this;
        }

        var guesses = Widths.Map(x, (width, value) => Math.Max(width, Narrowest * Math.Abs(value)));
        if (WidthSearch.At(share => objective(x.AddScaled(share, guesses)), 1, NoisePoints) is not { } search)
        {
            return null;
        }

        // The noise is measured along all variables at once. If one guess is far too wide, those values are off the centre's.
        var centre = Enumerable.Range(0, CentreRepeats).Average(_ => objective(x));
        var searched = this with { Noise = search.Noise };
        if (!double.IsFinite(centre))
        {
            return null;
        }

        foreach (var axis in due)
        {
            var along = search with { Centre = centre, Line = offset => objective(x.With(axis, x[axis] + offset)) };
            var first = Start[axis] == 0 ? WidestFromZero : Widest * Math.Abs(Start[axis]);
            var size = Math.Abs(x[axis]);
            if (along.From(guesses[axis], Narrowest * size, Math.Max(first, Widest * size)) is not { } found)
            {
                return null;
            }

            searched = searched.With(axis, x[axis], found);
        }

        return searched;
    }

    private static double RadiusOf(Parabola parabola) => parabola.IsVisible
        ? Math.Min(parabola.UnbiasedRadius, parabola.Width * Math.Sqrt(AmpleSignal * parabola.Noise / parabola.Signal))
        : parabola.Width;

    // One batch of data may lack a variable that the others have.
    private ProbeWidths With(int axis, double x, Parabola found)
    {
        var old = Parabolas[axis];
        var kept = old.IsVisible && !found.IsVisible && found.Width >= old.Width ? old : found;
        return this with { Parabolas = Parabolas.SetItem(axis, kept), SearchedAt = SearchedAt.With(axis, x) };
    }
}

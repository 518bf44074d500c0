namespace Spsa.Rx;

/// <summary>What <see cref="Gain.Auto"/> does: the tuner's step rule, for a loop or an agent that has no incumbent to compare with.</summary>
/// <remarks>
/// The gain is the lesser of a share of Newton's, if the estimates carry a curvature, and that which makes a usual step as long as
/// is trusted. It shrinks with age, and progress takes years off (Kesten, 1958). Progress is judged over windows of updates: the
/// slopes have shrunk, or the iterate has kept going the same way, and further than a random walk would.
/// </remarks>
internal sealed class AdaptiveGain
{
    // Peers move too, and what is heard of them is late, so a whole Newton step would overshoot. Steady progress earns up to twice it.
    private const double FirstShare = 0.25;
    private const double LargestShare = 2;

    // A first step moves each coordinate by a twentieth of the start's size.
    private const double FirstTrust = 0.05;

    // The updates over which a slope's size is averaged, in the shortest window, and before the gain begins to fall.
    private const int Memory = 32;

    // Between Kiefer and Wolfowitz's 1, which needs the least curvature to be known, and the 1/2 below which noise never averages out.
    private const double Decay = 0.75;

    private double share = FirstShare;
    private double trust;
    private double age;
    private double meanSquare;
    private double curvature;
    private long updates;
    private int alike;
    private Vec previous;
    private (Vec From, double Path, double Slopes, long Count) window;
    private (Vec Moved, double MeanSquare) last;

    /// <summary>The size that a change of 1 stands for in the tuner's stages: that of the point's coordinates, or 1 at the origin.</summary>
    public static double SizeOf(Vec x) => x.Norm() / Math.Sqrt(x.Length) is > 0 and < double.PositiveInfinity and var size ? size : 1;

    public double For(Gradient g)
    {
        var square = g.Value.Dot(g.Value) / g.Value.Length;
        if (updates++ == 0)
        {
            (trust, previous, window.From) = (FirstTrust * SizeOf(g.At.X), g.At.X, g.At.X);
        }

        // One direction may show little of the curvature, so the largest of late is held.
        curvature = Math.Max(g.Curvature, curvature * (1 - (1.0 / (8 * Memory))));
        meanSquare += (square - meanSquare) / Math.Min(updates, Memory);
        var step = g.At.X - previous;
        (previous, window, age) = (g.At.X, (window.From, window.Path + step.Dot(step), window.Slopes + square, window.Count + 1), age + 1);
        if (window.Count >= Math.Max(Memory, 4 * g.Value.Length) + (age / 4))
        {
            Review();
        }

        return meanSquare == 0 ? 0 : Math.Min(share / curvature, trust / Math.Sqrt(meanSquare)) * Math.Pow(1 + (age / Memory), -Decay);
    }

    private void Review()
    {
        var (moved, slopes) = (previous - window.From, window.Slopes / window.Count);
        alike = last.Moved.Length > 0 && moved.Dot(last.Moved) > 0.5 * moved.Norm() * last.Moved.Norm() ? alike + 1 : 0;
        var straight = alike > 0 && moved.Dot(moved) > 4 * window.Path;
        if (straight && age < 3 * window.Count)
        {
            (share, trust) = share / curvature < trust / Math.Sqrt(meanSquare) ? (Math.Min(1.5 * share, LargestShare), trust) : (share, 2 * trust);
        }

        if (straight || (alike > 1 && moved.Dot(moved) > 1.5 * window.Path) || slopes < last.MeanSquare / 2)
        {
            age = Math.Max(0, age - window.Count) / 2;
        }
        else if (alike == 0 && last.Moved.Length > 0 && slopes > 2 * last.MeanSquare && moved.Norm() > 2 * last.Moved.Norm())
        {
            (share, age) = (Math.Max(FirstShare, share / 2), 2 * age);
        }

        (last, window) = ((moved, slopes), (previous, 0, 0, 0));
    }
}

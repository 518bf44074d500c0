namespace Spsa.Rx;

/// <summary>The state of an automatic gain: a = min(s/h, Δ/√v)·(1 + k/M)^−p, with M and p from its settings.</summary>
/// <remarks>
/// s/h is a share of Newton's gain, if the estimates carry a curvature. Δ/√v makes a usual step as long as is trusted.
/// k counts updates, but progress sets it back, so the gain falls only while the run gets nowhere (Kesten, 1958).
/// Progress is judged at the end of each window of updates, against the window before.
/// </remarks>
internal sealed record AdaptiveGain(AutoGainSettings Settings)
{
    // Peers move too, and their news is late, so a whole Newton step would overshoot. Steady progress earns up to twice it.
    private const double FirstShare = 0.25;
    private const double LargestShare = 2;
    private const double ShareGrowth = 1.5;
    private const double TrustGrowth = 2;

    // One direction may show little of the curvature, so the largest is held for about this many times M updates.
    private const double CurvatureMemories = 8;

    // A window has max(M, 4d) + k/4 updates.
    private const int UpdatesPerCoordinate = 4;
    private const double WindowShareOfCount = 0.25;

    // Two windows are aligned if the cosine between their displacements is above this.
    private const double AlignedCosine = 0.5;

    // Squared displacements, as multiples of a random walk's, that show progress after one aligned window and after several.
    private const double StraightRun = 4;
    private const double SteadyDrift = 1.5;

    // While k is below this many windows, setting it back gains little, so a straight run also raises s or Δ.
    private const double EarlyWindows = 3;

    // Slopes and displacements have changed if they differ by this factor. It also scales k and s when they have.
    private const double Change = 2;

    /// <summary>The gain a of the latest update.</summary>
    public double Value => MeanSquare == 0 ? 0 : Math.Min(NewtonGain, TrustedGain) * Decline;

    /// <summary>s, the share of Newton's step that is taken.</summary>
    private double Share { get; init; } = FirstShare;

    /// <summary>Δ, the trust radius: how far a usual step may move each coordinate.</summary>
    private double TrustRadius { get; init; }

    /// <summary>k, Kesten's count.</summary>
    private double KestenCount { get; init; }

    /// <summary>v, the running mean square of a coordinate of the gradient.</summary>
    private double MeanSquare { get; init; }

    /// <summary>h, the largest recent curvature.</summary>
    private double Curvature { get; init; }

    private long Updates { get; init; }

    /// <summary>How many windows in a row were aligned with the one before.</summary>
    private int AlignedWindows { get; init; }

    private Window Current { get; init; }

    private Window Previous { get; init; }

    private double NewtonGain => Share / Curvature;

    private double TrustedGain => TrustRadius / Math.Sqrt(MeanSquare);

    private double Decline => Math.Pow(1 + (KestenCount / Settings.Memory), -Settings.Decay);

    /// <summary>The root mean square of a point's coordinates, or 1 at the origin: the unit of steps and radii.</summary>
    public static double SizeOf(Vec x)
    {
        var size = x.Norm() / Math.Sqrt(x.Length);
        return size is > 0 and < double.PositiveInfinity ? size : 1;
    }

    public AdaptiveGain After(Gradient g)
    {
        var before = Updates == 0 ? StartingAt(g.At.X) : this;
        var next = before.Observing(g);
        var shortest = Math.Max(Settings.Memory, UpdatesPerCoordinate * g.Value.Length);
        var windowLength = shortest + (WindowShareOfCount * next.KestenCount);
        return next.Current.Updates >= windowLength ? next.AtEndOfWindow() : next;
    }

    private AdaptiveGain StartingAt(Vec x) => this with { TrustRadius = Settings.FirstStep * SizeOf(x), Current = new(x, x) };

    private AdaptiveGain Observing(Gradient g)
    {
        var square = g.Value.Dot(g.Value) / g.Value.Length;
        var averaged = Math.Min(Updates + 1, Settings.Memory);
        var fading = 1 - (1 / (CurvatureMemories * Settings.Memory));
        return this with
        {
            Updates = Updates + 1,
            KestenCount = KestenCount + 1,
            Curvature = Math.Max(g.Curvature, Curvature * fading),
            MeanSquare = MeanSquare + ((square - MeanSquare) / averaged),
            Current = Current.After(g.At.X, square),
        };
    }

    private AdaptiveGain AtEndOfWindow()
    {
        var aligned = Previous.Updates > 0 && Current.IsAlignedWith(Previous) ? AlignedWindows + 1 : 0;
        var adapted = Previous.Updates > 0 ? Adapted(aligned) : this;
        return adapted with { AlignedWindows = aligned, Previous = Current, Current = new(Current.To, Current.To) };
    }

    private AdaptiveGain Adapted(int aligned)
    {
        var straight = aligned > 0 && Current.Outruns(StraightRun);
        var drifting = aligned > 1 && Current.Outruns(SteadyDrift);
        var flatter = Current.MeanSquare < Previous.MeanSquare / Change;
        if (straight || drifting || flatter)
        {
            var early = KestenCount < EarlyWindows * Current.Updates;
            var raised = straight && early ? WithLongerSteps() : this;
            return raised with { KestenCount = Math.Max(0, KestenCount - Current.Updates) / Change };
        }

        var steeper = Current.MeanSquare > Change * Previous.MeanSquare;
        var further = Current.Displacement.Norm() > Change * Previous.Displacement.Norm();
        var unstable = aligned == 0 && steeper && further;
        return unstable ? this with { Share = Math.Max(FirstShare, Share / Change), KestenCount = Change * KestenCount } : this;
    }

    // Only the lesser of the two gains has any effect.
    private AdaptiveGain WithLongerSteps() => NewtonGain < TrustedGain
        ? this with { Share = Math.Min(ShareGrowth * Share, LargestShare) }
        : this with { TrustRadius = TrustGrowth * TrustRadius };

    /// <summary>Some updates in a row.</summary>
    /// <param name="From">The iterate before them.</param>
    /// <param name="To">The latest iterate.</param>
    /// <param name="SquaredSteps">Σ‖step‖², which is the squared displacement to be expected of a random walk.</param>
    /// <param name="SquaredSlopes">Σ‖g‖²/d.</param>
    /// <param name="Updates">Their number.</param>
    private readonly record struct Window(Vec From, Vec To, double SquaredSteps = 0, double SquaredSlopes = 0, long Updates = 0)
    {
        public Vec Displacement => To - From;

        public double MeanSquare => SquaredSlopes / Updates;

        public Window After(Vec x, double squaredSlope)
        {
            var step = x - To;
            return new(From, x, SquaredSteps + step.Dot(step), SquaredSlopes + squaredSlope, Updates + 1);
        }

        public bool IsAlignedWith(Window other)
        {
            var (mine, theirs) = (Displacement, other.Displacement);
            return mine.Dot(theirs) > AlignedCosine * mine.Norm() * theirs.Norm();
        }

        public bool Outruns(double randomWalks) => Displacement.Dot(Displacement) > randomWalks * SquaredSteps;
    }
}

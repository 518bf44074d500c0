namespace Spsa.Rx;

/// <summary>The state of an automatic gain: aᵢ = uᵢ·min(s/h, Δ/√v)·(1 + k/M)^−p, with M and p from its settings.</summary>
/// <remarks>
/// If the estimates carry a curvature for each coordinate, uᵢ is its inverse and h = 1, so that nothing has units. Otherwise
/// uᵢ = 1, and h is their one curvature, if any. s is the share of Newton's step that is taken, v is the mean of uᵢgᵢ², and Δ is
/// how long a usual step may be. k counts updates, but progress sets it back, so the gain falls only while the run gets nowhere
/// (Kesten, 1958). Progress is judged at the end of each window of updates, against the window before.
/// </remarks>
internal sealed record AdaptiveGain(AutoGainSettings Settings)
{
    // Peers move too, and their news is late, so a whole Newton step would overshoot. Steady progress earns more.
    private const double FirstShare = 0.25;
    private const double LeastShare = 0.01;
    private const double LargestShare = 8;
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

    // Slopes have changed if their mean square differs by this factor. It also scales k, s and Δ when they have.
    private const double Change = 2;

    // The factor by which v grows in an unstable run, and by which progress lowers the v that is held.
    private const double Unstable = 8;
    private const double HeldFading = 16;

    private double Share { get; init; } = FirstShare;

    private double MostShare { get; init; } = LargestShare;

    /// <summary>Δ, where the curvature does not already keep the steps short.</summary>
    private double TrustRadius { get; init; }

    private double KestenCount { get; init; }

    /// <summary>v, as a running mean.</summary>
    private double MeanSquare { get; init; }

    /// <summary>The largest v of any window.</summary>
    private double LargestMeanSquare { get; init; }

    /// <summary>The least v of a window since s was last lowered, or 0.</summary>
    private double LeastMeanSquare { get; init; }

    /// <summary>The largest recent v. Without a curvature, only progress lets the gain grow as the slopes fall.</summary>
    private double HeldMeanSquare { get; init; }

    /// <summary>h, the largest recent curvature.</summary>
    private double Curvature { get; init; }

    /// <summary>u.</summary>
    private Vec Weights { get; init; }

    /// <summary>Whether u comes from a curvature for each coordinate.</summary>
    private bool IsScaled { get; init; }

    private long Updates { get; init; }

    /// <summary>How many windows in a row were aligned with the one before.</summary>
    private int AlignedWindows { get; init; }

    private UpdateWindow Current { get; init; }

    private UpdateWindow Previous { get; init; }

    private double NewtonGain => IsScaled ? Share : Share / Curvature;

    // Scaled steps have no length to be trusted, but one that is unstable must not grow faster than it can be noticed.
    private double TrustedGain => this switch
    {
        { IsScaled: true, LargestMeanSquare: 0 } => Share,
        { IsScaled: true } => Share * Change * Math.Sqrt(LargestMeanSquare / MeanSquare),
        { Curvature: 0 } => TrustRadius / Math.Sqrt(HeldMeanSquare),
        _ => TrustRadius / Math.Sqrt(MeanSquare),
    };

    private double Decline => Math.Pow(1 + (KestenCount / Settings.Memory), -Settings.Decay);

    /// <summary>The root mean square of a point's coordinates, or 1 at the origin: the unit where none is measured.</summary>
    public static double SizeOf(Vec x)
    {
        var size = x.Norm() / Math.Sqrt(x.Length);
        return size is > 0 and < double.PositiveInfinity ? size : 1;
    }

    /// <summary>The state after an estimate, and its step aᵢgᵢ.</summary>
    public (AdaptiveGain Next, Vec Step) After(Gradient g)
    {
        var before = Updates == 0 ? StartingAt(g.At.X) : this;
        var observed = before.ScaledBy(g.Curvature).Observing(g);
        var shortest = Math.Max(Settings.Memory, UpdatesPerCoordinate * g.Value.Length);
        var windowLength = shortest + (WindowShareOfCount * observed.KestenCount);
        var next = observed.Current.Updates >= windowLength ? observed.AtEndOfWindow() : observed;

        var gain = next.MeanSquare == 0 ? 0 : Math.Min(next.NewtonGain, next.TrustedGain) * next.Decline;
        var step = g.Value.Map(next.Weights, (slope, weight) => gain * weight * slope);
        return (next with { Current = next.Current with { LastStep = step } }, step);
    }

    private AdaptiveGain StartingAt(Vec x) => this with
    {
        TrustRadius = Settings.FirstStep * SizeOf(x),
        Weights = Vec.Repeat(1, x.Length),
        Current = UpdateWindow.At(x),
    };

    private AdaptiveGain ScaledBy(Curvature? curvature) => curvature is { ByCoordinate: true }
        ? this with { IsScaled = true, Weights = curvature.Values.Map(h => h > 0 ? 1 / h : 0) }
        : this;

    private AdaptiveGain Observing(Gradient g)
    {
        var square = g.Value.Map(Weights, static (slope, weight) => weight * slope).Dot(g.Value) / g.Value.Length;
        var averaged = Math.Min(Updates + 1, Settings.Memory);
        var meanSquare = MeanSquare + ((square - MeanSquare) / averaged);
        var fading = 1 - (1 / (CurvatureMemories * Settings.Memory));
        var overall = g.Curvature is { ByCoordinate: false } one ? one.Values[0] : 0;
        return this with
        {
            Updates = Updates + 1,
            KestenCount = KestenCount + 1,
            Curvature = Math.Max(overall, Curvature * fading),
            MeanSquare = meanSquare,
            HeldMeanSquare = Math.Max(HeldMeanSquare, meanSquare),
            Current = Current.After(g.At.X, square),
        };
    }

    private AdaptiveGain AtEndOfWindow()
    {
        var isAligned = Previous.Updates > 0 && Current.CosineWith(Previous, Weights) > AlignedCosine;
        var aligned = isAligned ? AlignedWindows + 1 : 0;
        var adapted = Previous.Updates > 0 ? Adapted(aligned) : this;
        return adapted with
        {
            AlignedWindows = aligned,
            LargestMeanSquare = Math.Max(LargestMeanSquare, Current.MeanSquare),
            LeastMeanSquare = adapted.LeastMeanSquare > 0 ? Math.Min(LeastMeanSquare, Current.MeanSquare) : Current.MeanSquare,
            Previous = Current,
            Current = UpdateWindow.At(Current.To),
        };
    }

    private AdaptiveGain Adapted(int aligned)
    {
        // Slopes that have grown far beyond their least show instability, unless the run is heading somewhere.
        if (LeastMeanSquare > 0 && Current.MeanSquare > Unstable * LeastMeanSquare && aligned < 2)
        {
            var share = Math.Max(Share / Change, LeastShare);
            var shorter = this with { Share = share, TrustRadius = TrustRadius / Change };
            return shorter with { MostShare = Math.Max(FirstShare, share), LeastMeanSquare = 0 };
        }

        var randomWalks = Current.RandomWalks(Weights);
        var straight = aligned > 0 && randomWalks > StraightRun;
        var drifting = aligned > 1 && randomWalks > SteadyDrift;
        var flatter = Current.MeanSquare < Previous.MeanSquare / Change;
        if (straight || drifting || flatter)
        {
            var early = KestenCount < EarlyWindows * Current.Updates;
            var raised = straight && early ? WithLongerSteps() : this;
            var held = straight || drifting ? Math.Max(MeanSquare, HeldMeanSquare / HeldFading) : HeldMeanSquare;
            return raised with { KestenCount = Math.Max(0, KestenCount - Current.Updates) / Change, HeldMeanSquare = held };
        }

        return this;
    }

    // Only the lesser of the two gains has any effect.
    private AdaptiveGain WithLongerSteps() => IsScaled || NewtonGain < TrustedGain
        ? this with { Share = Math.Min(ShareGrowth * Share, MostShare) }
        : this with { TrustRadius = TrustGrowth * TrustRadius };
}

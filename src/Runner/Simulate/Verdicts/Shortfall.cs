namespace Spsa.Rx.Runner;

/// <summary>How far one subproblem ended above its least cost, and whether noise or a moving target explains that.</summary>
/// <remarks>A gap is a cost less the least that a local search finds from the better of the run's two ends.</remarks>
internal sealed class Shortfall
{
    /// <summary>A gap that is clearly more than nothing, as a share of the first.</summary>
    public const double ClearShare = 0.01;

    /// <summary>A share of the first gap that is too much to be called a floor.</summary>
    public const double LargeShare = 0.1;

    private const double Rounding = 1e-13;
    private const int PointsOfPath = 24;
    private const double StandardErrors = 3;

    // A fit is poor if this share of its loss could go, and its variables have this share of their way still to go.
    private const double LossShare = 1e-3;
    private const double WayShare = 0.01;

    // In a round bowl the share of the way, squared, is the share of the gap. In a valley it is at least this many times that.
    private const double ValleyRatio = 10;
    private const double SmallShare = 1e-3;

    // A run is on its way if the second half of it took this share off its gap.
    private const double MovingShare = 0.1;

    // It follows a target if its gap is under this share of the widest that its path has to the target's last place.
    private const double LagShare = 0.25;

    // A bias is at most this share of the radius. A share of the start's size stands for an automatic radius, and a start of 0
    // has a size only if it is the optimum to within a tiny share of the gap.
    private const double BiasShare = 0.1;
    private const double RadiusShare = 0.1;
    private const double ExactShare = 1e-9;

    // Uneven, so that no period hides a target's motion.
    private static readonly double[] EarlierShares = [0.55, 0.71, 0.83, 0.94];

    private readonly Scenario scenario;
    private readonly TrueCosts costs;
    private readonly Subproblem problem;
    private readonly Vec state;
    private readonly Func<Vec, double> cost;
    private readonly LocalDescent descent;
    private readonly Vec start;
    private readonly Vec end;
    private readonly double least;
    private readonly Lazy<double> noise;

    public Shortfall(Scenario scenario, TrueCosts costs, Subproblem problem, Vec state)
    {
        this.scenario = scenario;
        this.costs = costs;
        this.problem = problem;
        this.state = state;
        cost = costs.Sampled(problem, state);
        start = problem.Bounds.Nearest(problem.Of(scenario.Start));
        end = problem.Bounds.Nearest(problem.Of(state));
        var (atStart, atEnd) = (cost(start), cost(end));
        descent = LocalDescent.Run(cost, problem.Bounds, atStart < atEnd ? start : end, atStart - atEnd, problem.Budget);
        noise = new(() => costs.Noise(problem, state, descent.Best));

        // The search may have seen only a sample, so what it found is measured on everything.
        var exact = costs.Exact(problem, state);
        var last = exact(end);
        least = Math.Min(last, exact(descent.Best));
        var fall = last - least;
        Gap = fall > Rounding * Math.Abs(last) ? fall : 0;
        var first = exact(start) - least;
        FirstGap = double.IsFinite(first) ? Math.Abs(first) : WidestGap;
    }

    public double Gap { get; }

    public double FirstGap { get; }

    /// <summary>Whether the cost could still clearly fall.</summary>
    public bool IsClear => Gap > ClearShare * FirstGap || IsPoorFit;

    /// <summary>Whether it has come only a small part of its way, whatever its cost is beside those of other agents.</summary>
    public bool IsLeftBehind => Gap > LargeShare * WidestGap && !IsWorse && !Wanders;

    public RunVerdict Cause
    {
        get
        {
            if (IsWorse || Wanders)
            {
                return RunVerdict.Unsteady;
            }

            var halfway = problem.Path.Last(point => 2 * point.Tick <= scenario.Steps).X;
            var stalled = problem.Mover.Gain.IsAuto ? RunVerdict.Stalled : RunVerdict.StalledOnGivenGain;
            return GapAt(end) < (1 - MovingShare) * GapAt(halfway) ? RunVerdict.StillMoving : stalled;
        }
    }

    private bool IsWorse => Gap > 2 * FirstGap;

    private List<Vec> SecondHalf => [.. problem.Path.Where(point => 2 * point.Tick > scenario.Steps).Select(point => point.X)];

    private double WidestGap => Gaps(problem.Path.ConvertAll(point => point.X))
        .Append(GapAt(start))
        .Where(double.IsFinite)
        .DefaultIfEmpty()
        .Max();

    // A loss has a zero of its own, and raw columns make a first gap so large that a poor fit leaves little of it.
    private bool IsPoorFit => scenario.AgentList.Data is not null
        && Gap > LossShare * Math.Abs(least)
        && WayLeft > WayShare
        && (Gap > SmallShare * FirstGap || IsInValley);

    private double WayLeft => descent.Length(end - descent.Best) / descent.Length(start - descent.Best);

    private bool IsInValley => WayLeft * WayLeft > ValleyRatio * Gap / FirstGap;

    private bool IsNoisy => noise.Value > 0 || scenario.Links.Quantum is not null;

    // It started at the optimum, and has left it by much less than a probe does.
    private bool IsProbeBias
    {
        get
        {
            var radius = problem.Mover.Radius;
            var sizeOfZero = FirstGap <= ExactShare * Gap ? 1 : 0;
            double Automatic(int i) => RadiusShare * (start[i] == 0 ? sizeOfZero : Math.Abs(start[i]));
            double Radius(int i) => radius.IsAuto ? Automatic(i) : radius[new(end, scenario.Steps - 1)];
            bool IsNear(int i) => Math.Abs(end[i] - descent.Best[i]) <= BiasShare * Radius(i);
            return FirstGap <= ClearShare * Gap && Enumerable.Range(0, end.Length).All(IsNear);
        }
    }

    // In its second half the run went to and fro about the optimum, so that its mean is much better than its points.
    private bool Wanders
    {
        get
        {
            var late = SecondHalf;
            var mean = late.Aggregate((sum, x) => sum + x) / late.Count;
            return GapAt(mean) < Gaps(late).Average() / 2;
        }
    }

    /// <summary>Whether the gap is no more than noise, rounded messages or the probes' own bias leave.</summary>
    public bool IsAtFloor()
    {
        var resolution = StandardErrors * noise.Value / Math.Sqrt(scenario.Steps);
        var startedThere = FirstGap <= resolution && Gap <= noise.Value;
        if (Gap <= resolution || startedThere || IsProbeBias)
        {
            return true;
        }

        // Swings across a valley say nothing of how far there is to go along it.
        if (IsPoorFit && IsInValley && !IsNoisy)
        {
            return false;
        }

        // One point of a noisy path may be far out by chance, so the whole second half is judged.
        double[] gaps = [.. Gaps(SecondHalf)];
        var isLow = gaps.Average() <= LargeShare * FirstGap;
        var wasPushedOut = noise.Value > 0 && gaps.Min() <= Math.Min(ClearShare * FirstGap, LargeShare * Gap);
        var isHidden = Math.Min(Gap, FirstGap) <= noise.Value || IsWithinQuantum(end - descent.Best);
        return (isLow && wasPushedOut) || ((isLow || isHidden) && Wanders);
    }

    /// <summary>Whether the gap is the lag behind a target that moves.</summary>
    public bool IsLag()
    {
        double Motion(double share)
        {
            var earlier = costs.At((long)(share * scenario.Steps), problem, state);
            return GapAt(LocalDescent.Run(earlier, problem.Bounds, descent.Best, Gap, problem.Budget).Best);
        }

        var hasFollowed = WidestGap > 2 * FirstGap || Gap <= LargeShare * FirstGap;
        return (hasFollowed && Gap <= LagShare * WidestGap) || EarlierShares.Any(share => Gap <= 2 * Motion(share));
    }

    /// <summary>Whether one of these copies of the state is clearly worse than the state, beyond what noise explains.</summary>
    public bool AreApart(IEnumerable<Vec> copies, bool targetMoves)
    {
        var worst = copies.Select(problem.Of).MaxBy(cost);
        var excess = costs.Exact(problem, state)(worst) - least - Gap;
        var scale = targetMoves ? WidestGap : FirstGap;
        if (!(excess > (ClearShare * scale) + (Rounding * Math.Abs(least))))
        {
            return false;
        }

        var isHidden = Math.Max(excess, scale) <= noise.Value || IsWithinQuantum(worst - end);
        return !isHidden && !(IsNoisy && excess <= LargeShare * scale);
    }

    private bool IsWithinQuantum(Vec move) => move.All(part => Math.Abs(part) <= scenario.Links.Quantum);

    private double GapAt(Vec x) => cost(x) - descent.Least;

    private IEnumerable<double> Gaps(List<Vec> points) => points.AtMost(PointsOfPath, scenario.Seed).Select(GapAt);
}

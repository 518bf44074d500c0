using System.Numerics;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Keeps a quadratic model of the objective about the iterate, from finite differences. It knows no units.</summary>
    /// <remarks>
    /// It measures in rounds, each within one update, and rests between them. A round takes the slope, and the curvature if that
    /// has changed. If values do not repeat, as under noise or batches, the model is a mean over the rounds. A value that fails
    /// is asked for again, and a round that still fails leaves the model as it was. It takes at most
    /// <see cref="QuadraticModel.MostVariables"/> variables.
    /// </remarks>
    /// <param name="iterates">The iterates.</param>
    /// <param name="oracle">What to measure.</param>
    /// <param name="bounds">If given, the rounds keep clear of these once one has failed.</param>
    public static IObservable<QuadraticModel> FitQuadratic(this IObservable<Iterate> iterates, Oracle oracle, Box? bounds = null)
    {
        Require.NotNull(oracle);
        return iterates.MapFold(default(ModelRounds), (rounds, at) => (rounds ?? new(oracle, bounds, at)).After(at));
    }
}

/// <summary>What <c>FitQuadratic</c> remembers.</summary>
internal sealed record ModelRounds(Oracle Oracle, Box? Bounds, Iterate Start)
{
    // A rest brings a round's cost to so many evaluations an update, within these limits. It gives the peers time to hear.
    private const int EvaluationsPerUpdate = 2;
    private const int ShortestRest = 8;
    private const int LongestRest = 100;

    private const int MostAttempts = 6;

    // Under noise, the curvature is measured at every round for up to so many variables, and more rarely for more.
    private const int VariablesPerCurvatureRound = 8;

    // More averaging calls for less bias: the radius falls as n^(−1/6) (Kiefer and Wolfowitz, 1952).
    private const double RadiusPower = -1.0 / 6;

    private ProbeWidths Widths { get; init; } = ProbeWidths.Guessed(QuadraticModel.Checked(Start.X));

    private RunningFit Fit { get; init; } = new(Start.X);

    private QuadraticModel Model { get; init; } = new(Start);

    private int Rest { get; init; }

    private bool IsRandom { get; init; }

    private bool HasFailed { get; init; }

    private long Rounds => Model.Own.Number;

    private bool LastFailed => Model.Own.Failed;

    public (ModelRounds? Next, QuadraticModel Model) After(Iterate at)
    {
        var next = Rest > 0 ? this with { Rest = Rest - 1 } : Measured(at) ?? Failed();
        var counted = at with
        {
            Failed = Rest == 0 && next.LastFailed ? at.Failed + 1 : at.Failed,
            FailedInARow = next.LastFailed ? at.FailedInARow + 1 : 0,
        };
        return (next, next.Model with { At = counted });
    }

    private ModelRounds? Measured(Iterate at)
    {
        var evaluations = 0;
        Func<Vec, double> Group(int group) => x => Enumerable.Range(0, MostAttempts)
            .Select(_ => Oracle.Measure(new(x, at.Step + 1, evaluations++, group)))
            .FirstOrDefault(double.IsFinite, double.NaN);

        var (objective, again) = (Group(0), Group(1));
        var searchCentre = Inside(at.X, Widths.Widths);
        if (Widths.Searched(searchCentre, objective, axis => SearchIsDue(axis, searchCentre)) is not { } widths)
        {
            return null;
        }

        var searchCost = evaluations;
        var radii = widths.RadiiAt(at.X, Math.Pow(Math.Max(Fit.Count, 1), RadiusPower));
        var centre = Inside(at.X, 2 * radii);
        if (FiniteDifferences.At(objective, centre, radii) is not { } first)
        {
            return null;
        }

        // The centre itself would not do: at a start of 0, every batch may have the same loss.
        var random = IsRandom || Math.Abs(objective(centre + radii) - again(centre + radii)) > 0;
        var second = random ? FiniteDifferences.At(again, centre, radii) : null;
        if (random && second is null)
        {
            return null;
        }

        var curvatureInterval = 1 + ((centre.Length - 1) / VariablesPerCurvatureRound);
        var fit = Fit.After(first, second, widths, random && Rounds % curvatureInterval == 0);
        var rest = Math.Clamp((evaluations - searchCost) / EvaluationsPerUpdate, ShortestRest, LongestRest);
        var model = ModelOf(fit, fit.Masked(fit.HasBent ? widths.Widths : widths.Reach));
        var next = this with { Widths = widths, Fit = fit, Model = model, Rest = rest, IsRandom = random };
        return model.Linear.IsFinite ? next : null;
    }

    private QuadraticModel ModelOf(RunningFit fit, Vec reach) => Model with
    {
        Hessian = fit.Hessian,
        Linear = fit.Linear,
        Widths = reach,
        Own = new(Rounds + 1, fit.Centre, reach, fit.Forecast),
    };

    private ModelRounds Failed()
    {
        var own = Model.Own with { Number = Rounds + 1, Forecast = Forecast.Failure };
        return this with { Model = Model with { Own = own }, Rest = ShortestRest, HasFailed = true };
    }

    // Every variable is searched in rounds 0, 4, 16, 64 and so on, since the noise may change and a variable may come to matter.
    private bool SearchIsDue(int axis, Vec x)
    {
        var scheduled = Rounds == 0 || (Rounds > 1 && BitOperations.IsPow2(Rounds) && long.Log2(Rounds) % 2 == 0);
        var outdated = Fit.Matters[axis] && Widths.HasLeft(axis, x) && (Fit.Bends || !Widths.AreExact);
        return scheduled || outdated || LastFailed;
    }

    private Vec Inside(Vec x, Vec margins)
    {
        if (!HasFailed || Bounds is null)
        {
            return x;
        }

        var room = margins.Map((Bounds.Max - Bounds.Min) / 2, Math.Min);
        return x.Map(Bounds.Min + room, Math.Max).Map(Bounds.Max - room, Math.Min);
    }
}

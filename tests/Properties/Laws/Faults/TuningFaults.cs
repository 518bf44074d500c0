using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Wrong operators, each with a part of the name of a law that must catch it.</summary>
internal static class TuningFaults
{
    public static (string Fault, string Law, Func<IEnumerable<Law>> Laws)[] All { get; } =
    [
        ("bounds taken to be symmetric", "any box", () => TuningLaws.Bounds((probes, box) =>
            probes.KeepInside(new(-box.Max.Map(Math.Abs), box.Max.Map(Math.Abs))))),
        ("probes that are always narrowed", "place and size", () => TuningLaws.Bounds((probes, box) =>
            probes.Select(probe => new Probe(probe.Direction, probe.Radius / 10, probe.Stencil)).KeepInside(box))),
        ("taming of high values only", "either side", () => TuningLaws.Taming(measured =>
            measured.Select(one => one with { Values = one.Values.Map(value => Math.Min(value, 3)) }))),
        ("a fit that goes wrong after ten cycles", "later cycles", () => TuningLaws.Fit(measured =>
            measured.FitModel().Select(model => model.At.Step < 10 ? model : model with { Gradient = -model.Gradient }))),
        ("no step", "down a bowl", () => TuningLaws.Step(measured => measured.FitModel())),
        ("a radius that always shrinks", "stays wide", () => TuningLaws.Radius(measured =>
            measured.FitModel().Select(model => model with { Radius = 0.9 * model.Radius }))),
        ("probes that stay round", "other axis", () =>
            TuningLaws.Curvature(measured => measured.FitModel().StepWithinTrust().TuneRadius())),
        ("the mean of the last two", "slow swings", () => TuningLaws.Tail(iterates =>
            iterates.Publish(run => run.Zip(run.Skip(1), (last, at) => at with { X = (last.X + at.X) / 2 })))),
        ("a least radius that is ignored", "least radius", () =>
            [TuningSettingLaws.LeastReach((probes, box, _) => probes.KeepInside(box))]),
        ("a limit that is ignored", "within the limit", () =>
            [TuningSettingLaws.TamingLimit((measured, _) => measured.TameOutliers())]),
        ("a curvature that misses the 2", "round bowl", () => [TuningSettingLaws.Curvature(measured =>
            measured.FitModel().Select(model => model with { Curvature = model.Curvature / 2 }))]),
        ("steps that know no bounds", "their bounds", () =>
            [TuningSettingLaws.BoundedSteps((models, _) => models.StepWithinTrust())]),
        ("an average that knows no bounds", "mostly on a bound", () =>
            [TuningSettingLaws.TailOnBounds((iterates, _) => iterates.AverageTail())]),
        ("a history that stops at 50 updates", "long history", () =>
            SurrogateLaws.History(measured => measured.Take(50).Remember())),
        ("a surrogate of values rounded to thousandths", "any units", () => SurrogateLaws.Fit((histories, domain) =>
            histories.Select(Rounded).FitSurrogate(domain))),
        ("steps that move only two coordinates", "any start", () => SurrogateLaws.Step(surrogates => surrogates
            .StepToBest()
            .Select(model => model with { Next = [.. model.Next.Select((x, i) => i < 2 ? x : model.At.X[i])] }))),
        ("a run that goes half way", "each surrogate says", () => SurrogateLaws.Probes((iterates, domain, seed, model) =>
            iterates.ProbeWhereUnsure(domain, seed, model).Project(x => x / 2))),
        ("a loop that emits its start", "feeds each iterate", () =>
            [FeedbackLaws.Iteration((start, step) => Loop.From(start, step).StartWith(new Iterate(start, 0)))]),
        ("a first radius that is ignored", "last model chose", () =>
            [FeedbackLaws.Probes((directions, model, _) => directions.ProbeAdaptively(model))]),
        ("a tuner that maximises", "its rounds", () => [FeedbackLaws.Rounds((tuners, measure) =>
            tuners.Tune(probes => measure(probes).Select(one => one with { Values = -one.Values })))]),
        ("requirements that are not weighed", "within a limit", () => [RequirementLaws.Weighing((measured, _) => measured)]),
        ("models that are not reported", "newest model", () => [ReportingLaws.Models((models, _) => models)]),
        ("surrogates that are not reported", "newest surrogate", () => [ReportingLaws.Surrogates((surrogates, _) => surrogates)]),
        ("a search that ignores its bounds", "without noise", () =>
            [Of((f, start, options) => Minimize(f, start, options with { Parameters = [] })).Converges()]),
        ("a search on a twentieth of its budget", "with noise", () =>
            [Of((f, start, options) => Minimize(f, start, options with { Budget = options.Budget / 20 })).ConvergesWithNoise()]),
        ("maximising that minimises", "mirrors", () => [Of(Minimize).MirroredBy(Minimize)]),
        ("a form that ignores its seed", "plain answer", () =>
            [Of(Minimize).AgreesWith((f, start, options) => Minimize(f, start, options with { Seed = 1 }))]),
        ("a hidden penalty on size", "objective's units", () =>
            Of((f, start, options) => Minimize((x, seed) => f(x, seed) + (1e-6 * x.Dot(x)), start, options)).Invariances()),
        ("a scale of 1 whatever the start", "variable's units", () => Of((f, start, options) =>
            Minimize(f, start, options with { Parameters = [.. options.Parameters.Select(p => p with { Scale = 1 })] }))
            .Invariances()),
        ("values kept in single precision", "any level", () =>
            Of((f, start, options) => Minimize((x, seed) => (float)f(x, seed), start, options)).Invariances()),
        ("scales and bounds that are ignored", "any origin", () =>
            Of((f, start, options) => Minimize(f, start, options with { Parameters = [], Budget = 20 })).Invariances()),
        ("a last variable that stays at its start", "any order", () =>
            Of((f, start, options) => Minimize((x, seed) => f([.. x[..^1], start[^1]], seed), start, options)).Invariances()),
    ];

    private static MinimizerLaws Of(Optimizer minimize) =>
        new(minimize, ConvexProblem.Any(1, 3), BudgetPerCoordinate: 50, Cost: 5);

    private static Answer Minimize(Func<Vec, Seed, double> objective, Vec start, OptimizeOptions options) =>
        Optimize.Minimize(objective, start, options with { Pipeline = Tuner.Pipeline });

    private static History Rounded(History history) => history.Evaluations.Aggregate(
        History.Empty with { At = history.At }, (kept, one) => kept.Add(one with { Value = Math.Round(one.Value, 3) }));
}

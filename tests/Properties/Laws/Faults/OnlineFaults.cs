using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Wrong controllers, each with a part of the name of a law that must catch it.</summary>
internal static class OnlineFaults
{
    public static (string Fault, string Law, Func<IEnumerable<Law>> Laws)[] All { get; } =
    [
        ("a reach that is taken for a tenth more", "reach and the bounds", () => OnlineLaws.Of((goal, read, start, options) =>
            Optimize.Online(goal, read, start, options with { Reach = 1.1 * options.Reach }))),
        ("a controller that always minimises", "follows a jump", () => OnlineLaws.Of((_, read, start, options) =>
            Optimize.Online(Goal.Minimize, read, start, options))),
        ("failures that are only skipped", "settings that fail", () => OnlineLaws.Of((_, read, start, options) => Loop
            .From(start, iterates => iterates.Perturb(Perturbation.Orthogonal(1)).ProbeWithinReach(options, probes =>
                probes.MeasureFrom(read).CancelLevel().FollowOptimum(options.Reach))))),
        ("a slope from the first pair alone", "steady ramp", () =>
            [OnlineLaws.CancelsLevel(measured => measured.CancelLevel().Select(FromFirstPair))]),
    ];

    private static OnlineModel FromFirstPair(OnlineModel model) =>
        model with { Slope = (model.Measured.Values[0] - model.Measured.Values[1]) / 2 };
}

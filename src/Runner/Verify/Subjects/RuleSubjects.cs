using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The built-in rules, with their laws.</summary>
internal static class RuleSubjects
{
    public static IEnumerable<Subject> All() =>
    [
        new("Descend", RuleLaws.Update((gradients, gain) => gradients.Descend(gain))),
        new("Ascend", RuleLaws.Update((gradients, gain) => gradients.Ascend(gain))),
        new("Descend with Gain.Auto", RuleLaws.Update((gradients, _) => gradients.Descend(Gain.Auto))),
        new("Momentum", RuleLaws.Update((gradients, gain) => gradients.Momentum().Descend(gain))),
        new("Adam", RuleLaws.Update((gradients, gain) => gradients.Adam().Descend(gain))),
        new("ClipStep", RuleLaws.Update((gradients, gain) => gradients.ClipStep(gain, 1).Descend(gain))),
        new("Project on a Box", RuleLaws.Projection(iterates => iterates.Project(WithinTwo), x => x.IsWithin(2))),
        new("PolyakAverage", RuleLaws.Average((iterates, after) => iterates.PolyakAverage(after))),
    ];

    private static Vec WithinTwo(Vec x) => new Box(Vec.Repeat(-2, x.Length), Vec.Repeat(2, x.Length)).Nearest(x);
}

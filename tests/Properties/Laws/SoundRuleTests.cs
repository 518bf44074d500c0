namespace Spsa.Rx.Tests;

/// <summary>Rules and projections that are unusual, but sound, obey the laws.</summary>
public class SoundRuleTests
{
    private static readonly Dictionary<string, Func<IObservable<Gradient>, Gain, IObservable<Iterate>>> Descents = new()
    {
        ["signs"] = (gradients, gain) => Reshaped(gradients, g => g.Value.Map(slope => Math.Sign(slope))).Descend(gain),
        ["RMSProp"] = (gradients, gain) => gradients.Adam(momentum: 0, memory: 0.9).Descend(gain),
        ["heavy momentum"] = (gradients, gain) => gradients.Momentum(0.99).Descend(gain),
        ["a warm-up at rest"] = (gradients, gain) => gradients.Descend(Gain.Constant(0).Until(50, gain)),
        ["a full preconditioner"] = (gradients, gain) =>
            Reshaped(gradients, g => g.Value.Map(slope => slope + (2 * g.Value.Average()))).Descend(gain),
        ["a preconditioner for six coordinates"] = (gradients, gain) =>
            Reshaped(gradients, g => g.Value.Map(Vec.Of(1, 2, 3, 4, 5, 6)[..g.Value.Length], (v, w) => v * w)).Descend(gain),
        ["one coordinate at a time"] = (gradients, gain) => Reshaped(gradients, OneInTurn).Descend(gain),
        ["a step within bounds"] = (gradients, gain) => gradients.Descend(gain).Project(x => x.Map(v => Math.Clamp(v, -9, 9))),
        ["Lookahead"] = (gradients, gain) => Lookahead(gradients.Descend(gain)),
    };

    private static readonly Dictionary<string, Func<IObservable<Gradient>, Gain, IObservable<Iterate>>> Updates = new()
    {
        ["Adam's ascent"] = (gradients, gain) => gradients.Adam().Ascend(gain),
        ["the first coordinate only"] = (gradients, gain) =>
            Reshaped(gradients, g => Vec.Generate(g.Value.Length, i => i == 0 ? g.Value[i] : 0)).Descend(gain),
        ["refusing all but small gradients"] = (gradients, gain) => gradients.RefuseSteps(g => g.Value.Norm() > 1).Ascend(gain),
        ["whole numbers"] = (gradients, gain) => gradients.Descend(gain).Project(x => x.Map(Math.Round)),
        ["an exponentiated gradient"] = (gradients, gain) =>
            gradients.Select(g => g.At.Next(g.At.X.Map(g.Value, (x, slope) => x * Math.Exp(-gain[g.At] * slope)))),
    };

    private static readonly Dictionary<string, (Func<Vec, Vec> Project, Func<Vec, bool> Holds, bool IsNearest)> Sets = new()
    {
        ["a ball"] = (x => x / Math.Max(1, x.Norm() / 3), x => x.Norm() <= 3 + 1e-12, true),
        ["a plane"] = (x => x.Map(v => v - x.Average()), x => Math.Abs(x.Sum()) < 1e-9, true),
        ["whole numbers"] = (x => x.Map(Math.Round), x => x.All(double.IsInteger), true),
        ["a box, by scaling"] = (x => x / Math.Max(1, x.Max(Math.Abs) / 2), x => x.IsWithin(2 + 1e-12), false),
        ["positive numbers"] = (x => x.Map(v => Math.Max(v, 0.01)), x => x.All(v => v > 0), false),
    };

    public static TheoryData<string> DescentNames => [.. Descents.Keys];

    public static TheoryData<string> UpdateNames => [.. Updates.Keys];

    public static TheoryData<string> SetNames => [.. Sets.Keys];

    [Theory]
    [MemberData(nameof(DescentNames))]
    public void A_sound_descent_passes_and_its_mirror_is_a_sound_ascent(string name)
    {
        AssertHold(RuleLaws.Descent(Descents[name]));
        AssertHold(RuleLaws.Ascent((gradients, gain) => Descents[name](Reshaped(gradients, g => -g.Value), gain)));
    }

    [Theory]
    [MemberData(nameof(UpdateNames))]
    public void A_sound_rule_of_either_direction_passes(string name) => AssertHold(RuleLaws.Update(Updates[name]));

    [Theory]
    [MemberData(nameof(SetNames))]
    public void A_sound_projection_passes(string name)
    {
        var (project, holds, isNearest) = Sets[name];
        IObservable<Iterate> Stage(IObservable<Iterate> iterates) => iterates.Project(project);
        AssertHold(isNearest ? RuleLaws.NearestPoint(Stage, holds) : RuleLaws.Projection(Stage, holds));
    }

    private static void AssertHold(IEnumerable<Law> laws) => Assert.All(laws, law => Assert.Null(law.Check().Counterexample));

    private static IObservable<Gradient> Reshaped(IObservable<Gradient> gradients, Func<Gradient, Vec> value) =>
        gradients.Select(g => g with { Value = value(g) });

    private static Vec OneInTurn(Gradient g) =>
        Vec.Generate(g.Value.Length, i => g.At.Step % g.Value.Length == i ? g.Value[i] : 0);

    // Every fifth iterate goes half way back to the last such, or to the first (Zhang, Lucas, Hinton and Ba, 2019).
    private static IObservable<Iterate> Lookahead(IObservable<Iterate> fast) => fast
        .Scan((Slow: default(Vec), At: default(Iterate)), (state, at) =>
        {
            var slow = at.Step == 1 ? at.X : state.Slow;
            var halfWay = (slow + at.X) / 2;
            return at.Step % 5 == 0 ? (halfWay, at with { X = halfWay }) : (slow, at);
        })
        .Select(state => state.At);
}

using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Wrong operators, each with a part of the name of a law that must catch it.</summary>
internal static class RuleFaults
{
    public static (string Fault, string Law, Func<IEnumerable<Law>> Laws)[] All { get; } =
    [
        ("a rule that never moves", "turns round", () => Reshaped(g => 0 * g.Value)),
        ("a rule that drops the gradient's sign", "turns round", () => Reshaped(g => g.Value.Map(Math.Abs))),
        ("a rule that follows only positive slopes", "turns round", () => Reshaped(g => g.Value.Map(v => Math.Max(v, 0)))),
        ("a rule that keeps its first gradient", "turns round", () => RuleLaws.Update((gradients, gain) =>
            gradients.Scan((first, g) => g with { Value = first.Value }).Descend(gain))),
        ("a rule that drops the gradient's sign", "one way", () => Reshaped(g => g.Value.Map(Math.Abs))),
        ("a rule that turns after 500 steps", "one way", () => Reshaped(g => g.At.Step < 500 ? g.Value : -g.Value)),
        ("a rule that turns each seventh step", "one way", () => Reshaped(g => g.At.Step % 7 < 6 ? g.Value : -g.Value)),
        ("a rule that turns beyond eight coordinates", "one way", () =>
            Reshaped(g => Vec.Generate(g.Value.Length, i => i < 8 ? g.Value[i] : -g.Value[i]))),
        ("a rule that turns under a large gain", "one way", () =>
            RuleLaws.Update((gradients, gain) => gain[1] > 0.04 ? gradients.Ascend(gain) : gradients.Descend(gain))),
        ("Adam that goes uphill", "downhill", () => RuleLaws.Descent((gradients, gain) => gradients.Adam().Ascend(gain))),
        ("an ascent that descends", "downhill", () => RuleLaws.Ascent(Stages.Descend)),
        ("a rule that leaves out the third coordinate", "reaches the optimum", () => RuleLaws.Descent((gradients, gain) =>
            Reshape(gradients, g => Vec.Generate(g.Value.Length, i => i == 2 ? 0 : g.Value[i])).Descend(gain))),
        ("a projection to the centre", "meets the set", () => OnBox(RuleLaws.Projection, x => x.IsWithin(2) ? x : 0 * x)),
        ("a projection to the far side", "meets the set", () =>
            OnBox(RuleLaws.Projection, x => x.Map(v => Math.Abs(v) > 2 ? -Math.CopySign(2, v) : v))),
        ("scaling into a box", "nearest point", () =>
            OnBox(RuleLaws.NearestPoint, x => (x / Math.Max(1, x.Max(Math.Abs) / 2)).Map(v => Math.Clamp(v, -2, 2)))),
        ("an average that starts afresh after 100", "weighs all", () => RuleLaws.Average((iterates, after) =>
            iterates.PolyakAverage(after).PolyakAverage(after + 100))),
        ("a gain read a step late", "gain times the gradient", () =>
            [RuleFormulaLaws.Step((gradients, gain) => gradients.Descend(Gain.From(n => gain[n + 1])), -1)]),
        ("momentum that forgets too soon", "geometric weights", () =>
            [RuleFormulaLaws.Momentum(gradients => gradients.Momentum(0.99), 0.999)]),
        ("Adam with its memories swapped", "root mean square", () =>
            [RuleFormulaLaws.Adam(gradients => gradients.Adam(0.999, 0.9), 0.9, 0.999)]),
        ("clipping that ignores the gain", "is clipped", () =>
            [RuleFormulaLaws.Clip((gradients, _, longest) => gradients.ClipStep(1, longest))]),
        ("refusing by a product with zero", "refused gradient", () =>
            [StepGuardLaws.RefusedGradients((gradients, when) => Reshape(gradients, g => (when(g) ? 0 : 1) * g.Value))]),
        ("a refusal back to the start", "refused iterate", () => [StepGuardLaws.RefusedIterates((iterates, start, when) =>
            iterates.Select(at => when(at) ? at with { X = start } : at))]),
        ("blocking that ignores its tolerance", "is blocked", () =>
            StepGuardLaws.Blocking((iterates, oracle, start) => iterates.BlockBadSteps(oracle, start), tolerance: 1)),
        ("blocking on a probe's noise", "noise of its own", () => StepGuardLaws.Blocking(
            (iterates, oracle, start) => iterates.BlockBadSteps(new FirstPoint(oracle), start), tolerance: 0)),
        ("a run that hides its divergence", "beyond the limit", () =>
            [StepGuardLaws.Divergence(iterates => iterates.TakeWhile(at => at.X.IsWithin(8)), 8)]),
        ("a box with no upper bounds", "its own bounds", () =>
            [StepGuardLaws.Clamping((iterates, box) => iterates.Project(x => x.Map(box.Min, Math.Max)))]),
        ("a box that is a rounding too large", "no rounding", () =>
            [StepGuardLaws.Containment((probes, box) => probes.KeepInside(new(box.Min, box.Max.Map(Math.BitIncrement))))]),
        ("an average that starts a step early", "so far", () =>
            [RunAnalysisLaws.RunningAverage((iterates, after) => iterates.PolyakAverage(Math.Max(0, after - 1)))]),
        ("the field at the mean", "target bias", () => [RunAnalysisLaws.TargetBias((iterates, field, after) =>
            iterates.PolyakAverage(after).Where(at => at.Step > after).Select(at => field(at.X)))]),
        ("an ODE a hundredth too fast", "linear ODE", () => [RunAnalysisLaws.OdeDistances((iterates, flow, gain, window) =>
            iterates.DistanceFromOde(x => 1.01 * flow(x), gain, window))]),
        ("a fixed gain for an automatic one", "gradient's units", () =>
            AutomaticStepLaws.Of(gradients => gradients.Descend(1e-9))),
        ("a gain that never falls", "averages noise", () => AutomaticStepLaws.Of(gradients => gradients.Descend(0.5))),
        ("a first step that is ignored", "first step", () =>
            AutomaticStepLaws.Settings((_, decay, memory) => Gain.Automatic(0.05, decay, memory))),
        ("a decay that is ignored", "falls as", () =>
            AutomaticStepLaws.Settings((firstStep, _, memory) => Gain.Automatic(firstStep, 0.75, memory))),
        ("a memory that is ignored", "falls as", () =>
            AutomaticStepLaws.Settings((firstStep, decay, _) => Gain.Automatic(firstStep, decay))),
    ];

    private static IObservable<Gradient> Reshape(IObservable<Gradient> gradients, Func<Gradient, Vec> value) =>
        gradients.Select(g => g with { Value = value(g) });

    private static IReadOnlyList<Law> Reshaped(Func<Gradient, Vec> value) =>
        RuleLaws.Update((gradients, gain) => Reshape(gradients, value).Descend(gain));

    private static IReadOnlyList<Law> OnBox(
        Func<Func<IObservable<Iterate>, IObservable<Iterate>>, Func<Vec, bool>, IReadOnlyList<Law>> laws,
        Func<Vec, Vec> project) =>
        laws(iterates => iterates.Project(project), x => x.IsWithin(2));

    private sealed class FirstPoint(Oracle oracle) : Oracle
    {
        public override double Measure(in Trial trial) => oracle.Measure(trial with { Index = 0, Group = 0 });
    }
}

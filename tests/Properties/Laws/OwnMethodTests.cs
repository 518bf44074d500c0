namespace Spsa.Rx.Tests;

/// <summary>Sound methods that are unlike the built-in ones obey the laws of whole methods.</summary>
public class OwnMethodTests
{
    [Fact]
    public void Parabolas_along_each_axis_converge_whatever_the_variables_units_and_origin()
    {
        MethodMaker method = (f, start, _) => Loop.From(start, iterates => iterates.Select(at => at.Next(ToVertex(f, at))));
        MethodLaws.FreeOfVariableUnits(method, steps: 60).Append(MethodLaws.Converges(method, steps: 60)).Verify();
    }

    [Fact]
    public void A_run_that_ends_early_is_judged_by_its_last_iterate() =>
        Assert.True(MethodLaws.Converges((f, x, _) => Methods.KieferWolfowitz(f, x, 1, 0.2).Take(50)).Check().Holds);

    [Fact]
    public void Agents_that_ascend_the_negated_objective_find_the_common_minimum()
    {
        static Agent Ascending(Oracle f, Vec start) => new(start, node =>
            node.Views.PerturbEachAxis().ProbeBothSides(1).Measure(f.Negated()).Estimate().Only(node.Block).Ascend(0.2));
        NetworkLaws.FindsCommonMinimum(Ascending, ticks: 500, tolerance: 1e-6).Verify(cases: 30);
    }

    // It widens its probe until the second difference stands well above the noise.
    private static Vec ToVertex(Oracle f, Iterate at)
    {
        var axis = Vec.Generate(at.X.Length, i => i == at.Step % at.X.Length ? 1 : 0);
        double Y(int side, double width) => f.Measure(new(at.X + (side * width * axis), at.Step, side + 1, 0));
        double Bend(double width) => Y(1, width) - (2 * Y(0, width)) + Y(-1, width);
        var width = Enumerable.Range(-20, 40).Select(power => Math.Pow(2, power)).First(tried => Bend(tried) > 100);
        var shift = width * (Y(-1, width) - Y(1, width)) / (2 * Bend(width));
        return at.X + (shift * axis);
    }
}
